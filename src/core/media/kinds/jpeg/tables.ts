// What libjpeg asks of a JPEG's tables, frame and scans. Each function takes a segment without its length.

/** The numbers of the tables that are defined and usable. Huffman tables for AC terms count from 16. */
export interface Tables {
  huffman: Set<number>;
  quantization: Set<number>;
}

export const TABLE_SLOTS = 4;
export const AC = 0x10;
export const LONGEST_CODE = 16;
export const TERMS = 64;
const LONGEST_SIDE = 65_500;
const MOST_UNIT_BLOCKS = 10;
const MOST_SHIFT = 13;
const KNOWN_COMPONENTS = [1, 3, 4];

export interface Component {
  id: number;
  across: number;
  down: number;
  table: number;
}

/** Whether there are enough codes of each length. The code of all ones is reserved. */
function codesFit(counts: Uint8Array): boolean {
  let free = 1;
  for (const count of counts) {
    free = 2 * free - count;
    if (free <= 0) return false;
  }
  return true;
}

/** False if the segment is malformed. A table that makes no sense harms only a scan that uses it. */
export function readHuffmanTables(segment: Buffer, { huffman }: Tables): boolean {
  let at = 0;
  while (at + LONGEST_CODE < segment.length) {
    const number = segment[at];
    const counts = segment.subarray(at + 1, at + 1 + LONGEST_CODE);
    const total = counts.reduce((sum, count) => sum + count, 0);
    if (total > 256 || (number & ~AC) >= TABLE_SLOTS) return false;
    at += 1 + LONGEST_CODE + total;
    const hasSoundSymbols =
      number & AC || segment.subarray(at - total, at).every((bits) => bits < 16);
    if (codesFit(counts) && hasSoundSymbols) huffman.add(number);
    else huffman.delete(number);
  }
  return at === segment.length;
}

/** False if the segment is malformed. */
export function readQuantizationTables(segment: Buffer, { quantization }: Tables): boolean {
  let at = 0;
  while (at < segment.length) {
    const number = segment[at] & 15;
    if (number >= TABLE_SLOTS) return false;
    quantization.add(number);
    at += 1 + TERMS * (segment[at] >> 4 ? 2 : 1);
  }
  return at === segment.length;
}

export function componentsOf(frame: Buffer): Component[] {
  return Array.from({ length: frame[5] }, (_, i) => {
    const [id, sampling, table] = frame.subarray(6 + 3 * i);
    return { id, across: sampling >> 4, down: sampling & 15, table };
  });
}

export function isSoundFrame(frame: Buffer): boolean {
  const count = frame[5];
  if (frame[0] !== 8 || !KNOWN_COMPONENTS.includes(count) || frame.length !== 6 + 3 * count)
    return false;
  const sides = [frame.readUInt16BE(1), frame.readUInt16BE(3)];
  const components = componentsOf(frame);
  const dividesEvenly = (factors: number[]): boolean =>
    factors.every((factor) => factor >= 1 && factor <= 4 && Math.max(...factors) % factor === 0);
  return (
    sides.every((side) => side > 0 && side <= LONGEST_SIDE) &&
    dividesEvenly(components.map(({ across }) => across)) &&
    dividesEvenly(components.map(({ down }) => down))
  );
}

function isSoundProgression(count: number, first: number, last: number, shifts: number): boolean {
  const before = shifts >> 4;
  const now = shifts & 15;
  const hasSoundBand = first === 0 ? last === 0 : first <= last && last < TERMS && count === 1;
  return hasSoundBand && now <= MOST_SHIFT && (before === 0 || now === before - 1);
}

export function isSoundScan(
  scan: Buffer,
  frame: Buffer,
  tables: Tables,
  progressive: boolean,
): boolean {
  const count = scan[0];
  if (!count || scan.length !== 4 + 2 * count) return false;
  const [first, last, shifts] = scan.subarray(-3);
  if (progressive && !isSoundProgression(count, first, last, shifts)) return false;
  const usesDc = !progressive || (first === 0 && shifts >> 4 === 0);
  const usesAc = !progressive || first > 0;

  const components = componentsOf(frame);
  let previous = -1;
  let blocks = 0;
  for (let i = 0; i < count; i++) {
    const [id, numbers] = scan.subarray(1 + 2 * i);
    const place = components.findIndex((component) => component.id === id);
    if (place <= previous || !tables.quantization.has(components[place].table)) return false;
    if (usesDc && !tables.huffman.has(numbers >> 4)) return false;
    if (usesAc && !tables.huffman.has(AC | (numbers & 15))) return false;
    blocks += components[place].across * components[place].down;
    previous = place;
  }
  return count === 1 || blocks <= MOST_UNIT_BLOCKS;
}
