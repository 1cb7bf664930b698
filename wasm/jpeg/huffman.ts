// Huffman tables, which turn the next bits into a `Code`.
import { declineUnless } from "./memory";

/** All that a symbol says, in one number. The functions below take it apart. */
export type Code = u32;

const LONGEST_CODE = 16;
/** Pictures of 8 bits have numbers of up to 11. Two codes with their numbers then fit what `bitsAt` gives. */
const LONGEST_WITH_NUMBER: u32 = 28;
/** Codes up to this length are found by one look. */
const QUICK_BITS = 10;
/** Four for DC terms, then four for AC terms. */
const SLOTS = 8;
/** Takes a block past every term, and past where any run of zeros could. */
export const END_OF_BLOCK_STEP = 128;

// A table is these four arrays of 32-bit numbers.
/** The code for each value of the first bits, or 0 if it is longer. */
const QUICK = 0;
/** For each length, the first value that is no code. */
const LIMITS = QUICK + (4 << QUICK_BITS);
/** For each length, what turns a value into its place in `CODES`. */
const OFFSETS = LIMITS + 4 * (LONGEST_CODE + 1);
const CODES = OFFSETS + 4 * (LONGEST_CODE + 1);
const TABLE_BYTES = CODES + 4 * 256;

const tables = memory.data(SLOTS * TABLE_BYTES, 16);

/** The bits of the code and of the number after it. */
export function bitsWithNumber(code: Code): u32 {
  return code & 63;
}

export function lengthOf(code: Code): u32 {
  return (code >> 8) & 31;
}

/** The bits of the number. */
export function sizeOf(code: Code): u32 {
  return (code >> 16) & 15;
}

/** The terms that are zero before the number. */
export function zerosOf(code: Code): u32 {
  return (code >> 20) & 15;
}

/** How many terms of a sequential block it covers. */
export function stepOf(code: Code): u32 {
  return code >> 24;
}

function makeCode(symbol: u32, length: u32): Code {
  const size = symbol & 15;
  const zeros = symbol >> 4;
  const step = size || zeros == 15 ? zeros + 1 : END_OF_BLOCK_STEP;
  return (step << 24) | (symbol << 16) | (length << 8) | (length + size);
}

export function tableAt(slot: i32): usize {
  return tables + slot * TABLE_BYTES;
}

/** `counts` is where the file has the number of codes of each length. Their symbols follow. */
export function setHuffmanTable(slot: i32, counts: usize): void {
  const table = tableAt(slot);
  memory.fill(table + QUICK, 0, 4 << QUICK_BITS);
  let value = 0;
  let place = 0;
  for (let length = 1; length <= LONGEST_CODE; length++) {
    const limit = value + <i32>load<u8>(counts + length - 1);
    declineUnless(limit < 1 << length);
    store<i32>(table + 4 * length, limit, LIMITS);
    store<i32>(table + 4 * length, place - value, OFFSETS);
    for (; value < limit; value++, place++) {
      const code = makeCode(load<u8>(counts + LONGEST_CODE + place), length);
      declineUnless(bitsWithNumber(code) <= LONGEST_WITH_NUMBER);
      store<Code>(table + 4 * place, code, CODES);
      if (length > QUICK_BITS) continue;
      const spare = QUICK_BITS - length;
      for (let i = value << spare; i < (value + 1) << spare; i++)
        store<Code>(table + 4 * i, code, QUICK);
    }
    value *= 2;
  }
}

export function codeAt(table: usize, bits: u64): Code {
  const quick = load<Code>(table + 4 * <usize>(bits >> (64 - QUICK_BITS)), QUICK);
  if (quick) return quick;
  for (let length = QUICK_BITS + 1; length <= LONGEST_CODE; length++) {
    const value = <i32>(bits >> (64 - length));
    if (value >= load<i32>(table + 4 * length, LIMITS)) continue;
    return load<Code>(table + 4 * (value + load<i32>(table + 4 * length, OFFSETS)), CODES);
  }
  return unreachable();
}
