// Turns a block's terms into samples, by the integer inverse DCT that libjpeg calls slow and accurate.
import { BLOCK_BYTES, blockSide, Component, rowBytesOf } from "./frame";
import { declineUnless } from "./memory";

const ROW_BYTES = 16;
/** Sound pictures stay far below these. Above them, builds of libjpeg overflow each in its own way. */
const LARGEST_TERM: i16 = 4095;
const LARGEST_SAMPLE: i16 = 511;

// Each is the root of 2 times a cosine of sixteenths of pi, in 13 bits.
const C1: i16 = 11363;
const C2: i16 = 10703;
const C3: i16 = 9633;
const C4: i16 = 8192;
const C5: i16 = 6437;
const C6: i16 = 4433;
const C7: i16 = 2260;

/** Pairs of weights. Those that are off by one are so in libjpeg, which rounds their parts. */
// prettier-ignore
const WEIGHTS = memory.data<i16>([
  // For the rows 0 and 4, then for 2 and 6.
  C4, C4,  C4, -C4,
  C2, C6,  C6, -C2 - 1,
  // For the rows 1 and 3, and 5 and 7, of each of the first four results.
  C1, C3,  C5, C7,
  C3, -C7 + 1,  -C1 + 1, -C5 + 1,
  C5, -C1 + 1,  C7 + 1, C3,
  C7, -C5 + 1,  C3, -C1,
], 16);

const work = memory.data(BLOCK_BYTES, 16);
/** The results of one pass, in 32 bits: two vectors for each row. */
const sums = memory.data(2 * BLOCK_BYTES, 16);

function rowOf(block: usize, row: i32): v128 {
  return v128.load(block + row * ROW_BYTES);
}

/** The sum of each pair of lanes, weighted. */
function weigh(pairs: v128, weights: i32): v128 {
  return i32x4.dot_i16x8_s(pairs, v128.load32_splat(WEIGHTS + 4 * weights));
}

function storeResults(
  to: usize,
  result: i32,
  even: v128,
  rows13: v128,
  rows57: v128,
  shift: i32,
): void {
  const odd = i32x4.add(weigh(rows13, 4 + 2 * result), weigh(rows57, 5 + 2 * result));
  v128.store(to + 32 * result, i32x4.shr_s(i32x4.add(even, odd), shift));
  v128.store(to + 32 * (7 - result), i32x4.shr_s(i32x4.sub(even, odd), shift));
}

/** Transforms four columns. Each argument has two of their rows, lane by lane. */
function transformColumns(
  to: usize,
  rows04: v128,
  rows26: v128,
  rows13: v128,
  rows57: v128,
  shift: i32,
): void {
  const half = i32x4.splat(1 << (shift - 1));
  const outer = i32x4.add(weigh(rows04, 0), half);
  const inner = i32x4.add(weigh(rows04, 1), half);
  const outerTurn = weigh(rows26, 2);
  const innerTurn = weigh(rows26, 3);
  storeResults(to, 0, i32x4.add(outer, outerTurn), rows13, rows57, shift);
  storeResults(to, 1, i32x4.add(inner, innerTurn), rows13, rows57, shift);
  storeResults(to, 2, i32x4.sub(inner, innerTurn), rows13, rows57, shift);
  storeResults(to, 3, i32x4.sub(outer, outerTurn), rows13, rows57, shift);
}

function zipLow(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function zipHigh(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

function zipRows(a: i32, b: i32, high: bool): v128 {
  return high ? zipHigh(rowOf(work, a), rowOf(work, b)) : zipLow(rowOf(work, a), rowOf(work, b));
}

function sumsOf(row: i32): v128 {
  return i16x8.narrow_i32x4_s(rowOf(sums, 2 * row), rowOf(sums, 2 * row + 1));
}

/** Stores four columns of `sums` as rows of `work`. Each argument has two rows of them, zipped. */
function storeColumns(first: i32, rows04: v128, rows26: v128, rows15: v128, rows37: v128): void {
  const to = work + first * ROW_BYTES;
  const evenLow = zipLow(rows04, rows26);
  const oddLow = zipLow(rows15, rows37);
  const evenHigh = zipHigh(rows04, rows26);
  const oddHigh = zipHigh(rows15, rows37);
  v128.store(to, zipLow(evenLow, oddLow));
  v128.store(to + ROW_BYTES, zipHigh(evenLow, oddLow));
  v128.store(to + 2 * ROW_BYTES, zipLow(evenHigh, oddHigh));
  v128.store(to + 3 * ROW_BYTES, zipHigh(evenHigh, oddHigh));
}

/** Transforms the columns of `work`, and makes them its rows. Twice is both directions. */
function transformAndTurn(shift: i32): void {
  transformColumns(
    sums,
    zipRows(0, 4, false),
    zipRows(2, 6, false),
    zipRows(1, 3, false),
    zipRows(5, 7, false),
    shift,
  );
  transformColumns(
    sums + 16,
    zipRows(0, 4, true),
    zipRows(2, 6, true),
    zipRows(1, 3, true),
    zipRows(5, 7, true),
    shift,
  );
  const r0 = sumsOf(0);
  const r1 = sumsOf(1);
  const r2 = sumsOf(2);
  const r3 = sumsOf(3);
  const r4 = sumsOf(4);
  const r5 = sumsOf(5);
  const r6 = sumsOf(6);
  const r7 = sumsOf(7);
  storeColumns(0, zipLow(r0, r4), zipLow(r2, r6), zipLow(r1, r5), zipLow(r3, r7));
  storeColumns(4, zipHigh(r0, r4), zipHigh(r2, r6), zipHigh(r1, r5), zipHigh(r3, r7));
}

/** `bits` is the OR of some sizes, and `limit` is all ones. */
function declineAbove(bits: v128, limit: i16): void {
  declineUnless(!v128.any_true(v128.andnot(bits, i16x8.splat(limit))));
}

function dequantize(block: usize, steps: usize): void {
  let sizes = i16x8.splat(0);
  for (let row = 0; row < 8; row++) {
    const terms = rowOf(block, row);
    const low = i32x4.extmul_low_i16x8_s(terms, rowOf(steps, row));
    const high = i32x4.extmul_high_i16x8_s(terms, rowOf(steps, row));
    const products = i16x8.narrow_i32x4_s(low, high);
    sizes = v128.or(sizes, i16x8.abs(products));
    v128.store(work + row * ROW_BYTES, products);
  }
  declineAbove(sizes, LARGEST_TERM);
}

function storeSamples(to: usize, rowBytes: i32): void {
  const middle = i16x8.splat(128);
  let sizes = i16x8.splat(0);
  for (let row = 0; row < 8; row++) {
    const centred = rowOf(work, row);
    sizes = v128.or(sizes, i16x8.abs(centred));
    const samples = i16x8.add(centred, middle);
    v128.store64_lane(to + row * rowBytes, i8x16.narrow_i16x8_u(samples, samples), 0);
  }
  declineAbove(sizes, LARGEST_SAMPLE);
}

/** Draws the block at this place among the component's. At an eighth of the size, only its first term counts. */
export function drawBlock(component: Component, block: usize, x: i32, y: i32): void {
  const rowBytes = rowBytesOf(component);
  const to = component.plane + (y * rowBytes + x) * blockSide;
  if (blockSide == 1) {
    const mean = (<i32>load<i16>(block) * load<i16>(component.steps) + 4) >> 3;
    store<u8>(to, min(max(mean + 128, 0), 255));
    return;
  }
  dequantize(block, component.steps);
  // The first pass keeps two more bits than the weights' 13. The second drops them, and divides by 8.
  transformAndTurn(13 - 2);
  transformAndTurn(13 + 2 + 3);
  storeSamples(to, rowBytes);
}
