// Sets of row numbers in the Roaring format. They stay packed, and are walked when needed.

/** Calls `visit` with the stretches of members from `start` up to `end`. Each ends before its `to`. */
export type RowSet = (start: number, end: number, visit: Visit) => void;
type Visit = (from: number, to: number) => void;

/** The members among the 65,536 numbers from `base` on. `walk` counts from there. */
interface Block {
  base: number;
  walk(visit: Visit): void;
}

interface Cursor {
  view: DataView;
  at: number;
}

const BLOCK = 65_536;
const MOST_LISTED = 4096;
const COOKIE_WITHOUT_RUNS = 12_346;
const COOKIE_WITH_RUNS = 12_347;
const FEWEST_BLOCKS_WITH_OFFSETS = 4;
/** Delta's marks for its two ways of joining 32-bit sets. */
const PORTABLE = 1_681_511_377;
const NATIVE = 1_681_511_376;

function take(cursor: Cursor, length: number): DataView {
  const { view, at } = cursor;
  if (at + length > view.byteLength) throw new RangeError("its bitmap is cut short");
  cursor.at += length;
  return new DataView(view.buffer, view.byteOffset + at, length);
}

function takeWord(cursor: Cursor, littleEndian = true): number {
  return take(cursor, 4).getUint32(0, littleEndian);
}

function takeRuns(cursor: Cursor): Block["walk"] {
  const runs = take(cursor, take(cursor, 2).getUint16(0, true) * 4);
  return (visit) => {
    for (let at = 0; at < runs.byteLength; at += 4) {
      const from = runs.getUint16(at, true);
      visit(from, from + runs.getUint16(at + 2, true) + 1);
    }
  };
}

function takeList(cursor: Cursor, count: number): Block["walk"] {
  const list = take(cursor, count * 2);
  return (visit) => {
    for (let at = 0; at < list.byteLength; at += 2) {
      const member = list.getUint16(at, true);
      visit(member, member + 1);
    }
  };
}

function takeBits(cursor: Cursor): Block["walk"] {
  const bits = take(cursor, BLOCK / 8);
  return (visit) => {
    for (let member = 0; member < BLOCK; member++)
      if (bits.getUint8(member >> 3) & (1 << (member & 7))) visit(member, member + 1);
  };
}

/** One 32-bit set, whose members are counted from `base`. */
function takeBlocks(cursor: Cursor, base: number): Block[] {
  const cookie = takeWord(cursor);
  const hasRuns = (cookie & 0xffff) === COOKIE_WITH_RUNS;
  if (!hasRuns && cookie !== COOKIE_WITHOUT_RUNS) throw new RangeError("it holds no bitmap");
  const count = hasRuns ? (cookie >>> 16) + 1 : takeWord(cursor);
  const runFlags = hasRuns ? take(cursor, Math.ceil(count / 8)) : undefined;
  const headers = take(cursor, count * 4);
  if (!hasRuns || count >= FEWEST_BLOCKS_WITH_OFFSETS) take(cursor, count * 4);

  function takeBlock(i: number): Block["walk"] {
    if (runFlags && runFlags.getUint8(i >> 3) & (1 << (i & 7))) return takeRuns(cursor);
    const members = headers.getUint16(i * 4 + 2, true) + 1;
    return members > MOST_LISTED ? takeBits(cursor) : takeList(cursor, members);
  }
  return Array.from({ length: count }, (_, i) => ({
    base: base + headers.getUint16(i * 4, true) * BLOCK,
    walk: takeBlock(i),
  }));
}

function takeAllBlocks(cursor: Cursor): Block[] {
  // The protocol's own example has the older layout in big-endian order.
  const littleEndian = takeWord({ ...cursor }, false) !== NATIVE;
  const mark = takeWord(cursor, littleEndian);
  if (mark !== PORTABLE && mark !== NATIVE) throw new RangeError("its format is unknown");
  const count = takeWord(cursor, littleEndian);
  if (mark === PORTABLE) takeWord(cursor);
  const sets: Block[][] = [];
  for (let i = 0; i < count; i++) {
    // The older layout has each set's size where the portable one has its key.
    const key = takeWord(cursor);
    sets.push(takeBlocks(cursor, (mark === PORTABLE ? key : i) * 2 ** 32));
  }
  return sets.flat();
}

/** Throws a `RangeError` that says what is wrong with the bytes. */
export function parseRowSet(bytes: Uint8Array): RowSet {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const blocks = takeAllBlocks({ view, at: 0 });
  return (start, end, visit) => {
    for (const { base, walk } of blocks) {
      if (base >= end || base + BLOCK <= start) continue;
      walk((from, to) => {
        if (base + from < end && base + to > start)
          visit(Math.max(base + from, start), Math.min(base + to, end));
      });
    }
  };
}

export function countBetween(set: RowSet, start: number, end: number): number {
  let count = 0;
  set(start, end, (from, to) => {
    count += to - from;
  });
  return count;
}

/** Of the values of the rows from `start` on, those whose row is not in the set. */
export function withoutMembers<Item>(values: Item[], start: number, set: RowSet): Item[] {
  const isMember = new Uint8Array(values.length);
  set(start, start + values.length, (from, to) => isMember.fill(1, from - start, to - start));
  return values.filter((_, i) => !isMember[i]);
}
