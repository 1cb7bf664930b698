// The files that `--leave-out` names.
import {
  compileGlob,
  escapeRegex,
  expandSlashedBraces,
  hasGlobCharacters,
  type NameTest,
} from "../base/glob";
import { nameOf } from "../base/locations";
import { Verdict } from "../scan/reasons";
import { levelsByFolder } from "../scan/roots";
import { isSeenFile } from "../scan/scan";
import type { Walk } from "../scan/walkRecord";
import { entryName, namesHolding } from "../table/fileIndex";

interface Exclusion {
  /** One test for each level below the input. Without them, the name may be in any folder. */
  levels?: NameTest[];
  name: NameTest;
}

async function compileExclusion(glob: string): Promise<Exclusion> {
  const parts = glob.split("/").filter((part) => part && part !== ".");
  const tests = await Promise.all(parts.map((part) => compileGlob(part, true)));
  return { name: tests.pop() ?? (() => false), levels: glob.includes("/") ? tests : undefined };
}

function appliesIn({ levels: tests }: Exclusion, levels: string[]): boolean {
  return !tests || (tests.length === levels.length && tests.every((test, i) => test(levels[i])));
}

/** Text that every matching name holds, to pass over most folders with one search. Undefined if none is evident. */
function telltale(globs: string[]): RegExp | undefined {
  const names = globs.map((glob) => nameOf(glob).replace(/^\*+/, ""));
  if (names.some((name) => !name || hasGlobCharacters(name))) return undefined;
  return new RegExp(names.map(escapeRegex).join("|"), "giu");
}

/** Gives those files their verdict. Letter case is ignored. */
export async function markLeftOut(
  walk: Walk,
  globs: string[],
  verdicts: Uint8Array,
): Promise<void> {
  if (!globs.length) return;
  const { entries } = walk;
  const exclusions = await Promise.all(globs.flatMap(expandSlashedBraces).map(compileExclusion));
  const levels = globs.some((glob) => glob.includes("/")) ? levelsByFolder(walk) : [];
  const hint = telltale(globs);
  const mayMatch = hint && namesHolding(entries, hint);
  for (const { id } of walk.folders) {
    const here = exclusions.filter((exclusion) => appliesIn(exclusion, levels[id]));
    for (let entry = entries.folders[id].first; entry < entries.folders[id].end; entry++) {
      if ((mayMatch && !mayMatch[entry]) || !isSeenFile(verdicts[entry])) continue;
      const name = entryName(entries, entry);
      if (here.some((exclusion) => exclusion.name(name))) verdicts[entry] = Verdict.NotData;
    }
  }
}
