// Decodes the names for which a zip states no encoding.
import { isUtf8 } from "node:buffer";
import { CODE_PAGES, decode437, type CodePage } from "./codePages";

const SAMPLE_NAMES = 2000;
/** Below this, the format's own code page is as good a guess as any. */
const LEAST_LIKELIHOOD = 0.6;

function likeliestPage(names: Buffer[]): CodePage | undefined {
  const step = Math.ceil(names.length / SAMPLE_NAMES);
  const sample = names.filter((_, i) => i % step === 0);
  const bytes = Buffer.concat(sample.flatMap((name) => [name, Buffer.from("/")]));
  const likelihoods = CODE_PAGES.map((page) => page.likelihood(page.decode(bytes) ?? ""));
  const best = Math.max(...likelihoods);
  return best >= LEAST_LIKELIHOOD ? CODE_PAGES[likelihoods.indexOf(best)] : undefined;
}

/** Takes and gives the names of one archive. Those taken have one character for each byte. */
export function decodeNames(stored: string[]): string[] {
  const names = stored.map((name) => Buffer.from(name, "latin1"));
  const legacy = names.filter((name) => !isUtf8(name));
  const page = legacy.length ? likeliestPage(legacy) : undefined;
  // A short Chinese name can be valid UTF-8 by chance.
  const isAllLegacy = page?.isDoubleByte && legacy.length >= names.length / 2;
  return names.map((name) => {
    if (!isUtf8(name)) return page?.decode(name) ?? decode437(name);
    const text = name.toString();
    const mayBeChance = isAllLegacy && !/[\u0800-\uffff]/.test(text);
    return (mayBeChance && page.decode(name)) || text;
  });
}
