// The kinds that we can name but not read. One that gains a reader moves to a module of its own.
import type { Kind } from "../common/kind";

/** The signature is long enough to stand even where the file reads as text. */
const evenIfText = (): boolean => true;

export const KNOWN_BY_NAME: Kind[] = [
  { type: "rtf", medium: "document", extensions: ["rtf"], confirm: evenIfText, inconclusive: true },
  { type: "ps", medium: "document", extensions: ["ps"], confirm: evenIfText, inconclusive: true },
  { type: "eps", medium: "document", extensions: ["eps"], confirm: evenIfText, inconclusive: true },
  { type: "jxl", name: "JPEG XL", medium: "scan", extensions: ["jxl"] },
];
