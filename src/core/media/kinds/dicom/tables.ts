// Look-up tables, for palettes and for gray.
import { bytesOf, wordsOf, type DataSet, type Tag } from "./tags";

export interface Table {
  /** A value outside the table takes the nearest entry. */
  lookUp(value: number): number;
  /** What an entry is at full brightness. */
  brightest: number;
}

/** A descriptor gives this count as 0. */
const MOST_ENTRIES = 65_536;
const DISCRETE_SEGMENT = 0;
const LINEAR_SEGMENT = 1;

export function toSigned(word: number): number {
  return (word << 16) >> 16;
}

function tableOfEntries(
  entries: number[],
  [, firstWord, bits]: number[],
  isSigned: boolean,
): Table | undefined {
  if (!bits || !entries.length) return undefined;
  const first = isSigned ? toSigned(firstWord) : firstWord;
  const last = entries.length - 1;
  // Some writers declare 8 bits for entries of 16.
  const exceeds = entries.some((entry) => entry >= 2 ** bits);
  return {
    lookUp: (value) => entries[Math.min(Math.max(Math.round(value) - first, 0), last)],
    brightest: 2 ** (exceeds ? 16 : bits) - 1,
  };
}

export function tableOf(
  set: DataSet,
  descriptorTag: Tag,
  data: Tag,
  isSigned: boolean,
): Table | undefined {
  const descriptor = wordsOf(set, descriptorTag);
  const [declared, , bits] = descriptor;
  const count = declared || MOST_ENTRIES;
  const bytes = bytesOf(set, data) ?? [];
  const isPacked = bits <= 8 && bytes.length < count * 2;
  const entries = isPacked ? [...bytes] : wordsOf(set, data);
  return tableOfEntries(entries.slice(0, count), descriptor, isSigned);
}

/** PS3.3, C.7.9.2. Absent if a segment refers to others. */
export function segmentedTableOf(
  set: DataSet,
  descriptorTag: Tag,
  data: Tag,
  isSigned: boolean,
): Table | undefined {
  const descriptor = wordsOf(set, descriptorTag);
  const words = descriptor[2] === 8 ? [...(bytesOf(set, data) ?? [])] : wordsOf(set, data);
  const entries: number[] = [];
  for (let at = 0; at + 2 < words.length && entries.length < MOST_ENTRIES;) {
    const type = words[at++];
    const length = words[at++];
    if (type === DISCRETE_SEGMENT) {
      for (const entry of words.slice(at, at + length)) entries.push(entry);
      at += length;
    } else if (type === LINEAR_SEGMENT) {
      const from = entries.at(-1) ?? 0;
      const to = words[at++];
      for (let i = 1; i <= length; i++) entries.push(from + ((to - from) * i) / length);
    } else {
      return undefined;
    }
  }
  return tableOfEntries(entries, descriptor, isSigned);
}
