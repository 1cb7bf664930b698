// A pax header holds what the next member's own header has no room for, as `LENGTH key=value\n`.
import { BadArchive } from "../../common/format";
import { textIn } from "./header";

/** What earlier headers say of the next member. */
export interface Overrides {
  name?: string;
  link?: string;
  size?: number;
  /** A sparse member is stored under a made-up name, and without its holes. */
  sparseName?: string;
  sparseSize?: number;
}

const NEWLINE = 0x0a;
const DAMAGED = "the pax header of a member is damaged";

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new BadArchive(DAMAGED);
  return Number(text);
}

export function readPax(records: Buffer, into: Overrides): void {
  for (let at = 0; at < records.length && records[at] !== 0;) {
    const space = records.indexOf(" ", at);
    const equals = records.indexOf("=", at);
    const end = at + wholeNumber(records.toString("latin1", at, space));
    if (equals < space || equals >= end || records[end - 1] !== NEWLINE)
      throw new BadArchive(DAMAGED);
    const key = records.toString("latin1", space + 1, equals);
    const value = textIn(records, [equals + 1, end - 1]);
    at = end;
    if (!value) continue;
    if (key === "path") into.name = value;
    else if (key === "linkpath") into.link = value;
    else if (key === "size") into.size = wholeNumber(value);
    else if (key === "GNU.sparse.name") into.sparseName = value;
    else if (key === "GNU.sparse.size" || key === "GNU.sparse.realsize")
      into.sparseSize = wholeNumber(value);
  }
}
