// What the numbers of a place mean in a tar archive.
import { BadArchive, type Member } from "../../common/format";
import type { Entry } from "./entries";

const START = 0;
const IS_GZIPPED = 1;
const REFUSAL = 2;

const REFUSALS = [
  { type: "sparse", reason: "it is a sparse member (tar --sparse), which is not supported" },
  { type: "continued", reason: "it is the rest of a file that starts in another volume" },
];

/** The last number tells a link from its target. */
export function placeOf(entry: Entry, target: Entry, isGzipped: boolean): number[] {
  const refusal = REFUSALS.findIndex(({ type }) => type === target.type) + 1;
  return [target.start, Number(isGzipped), refusal, entry.start];
}

export function startOf(member: Member): number {
  return member.place[START];
}

export function isInGzip(member: Member): boolean {
  return member.place[IS_GZIPPED] === 1;
}

export function refusalOf(member: Member): BadArchive | undefined {
  const refusal = member.place[REFUSAL];
  return refusal ? new BadArchive(REFUSALS[refusal - 1].reason) : undefined;
}
