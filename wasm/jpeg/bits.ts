// The compressed data between two markers, as bits that can be read at any position.
import { bitsRoomEnd, declineUnless } from "./memory";

/** The next bit to read, and the number that there are. */
let position: u32 = 0;
let length: u32 = 0;

/**
 * Takes the data from `from` to the next marker, which must exist, and gives that marker's address.
 * It is stored backwards, so that a little-endian load has the next bit on top.
 */
export function loadBits(from: usize): usize {
  let to = bitsRoomEnd;
  while (true) {
    const bytes = v128.load(from);
    const reversed = i8x16.shuffle(
      bytes,
      bytes,
      15,
      14,
      13,
      12,
      11,
      10,
      9,
      8,
      7,
      6,
      5,
      4,
      3,
      2,
      1,
      0,
    );
    v128.store(to - 16, reversed);
    const places = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1)));
    if (!places) {
      from += 16;
      to -= 16;
      continue;
    }
    const before = <usize>ctz(places);
    from += before;
    to -= before;
    // A byte 0xff of the data is followed by a zero. Anything else makes it a marker.
    if (load<u8>(from + 1)) break;
    from += 2;
    to -= 1;
  }
  position = 0;
  length = <u32>(bitsRoomEnd - to) * 8;
  return from;
}

/** At least 57 bits from this position, the first on top. */
export function bitsAt(at: u32): u64 {
  return load<u64>(bitsRoomEnd - 8 - (at >> 3)) << (at & 7);
}

export function bitPosition(): u32 {
  return position;
}

/** No caller reads more than a block's bits before this, so the margin of the room holds. */
export function moveTo(at: u32): void {
  declineUnless(at <= length);
  position = at;
}

/** The top `count` bits, which may be none. */
export function topBits(bits: u64, count: u32): i32 {
  return <i32>((bits >> 1) >> (63 - count));
}

/** The same as a signed number: a first bit of 0 makes it negative. */
export function topNumber(bits: u64, count: u32): i32 {
  const ifNegative = <i32>((<i64>~bits) >> 63);
  return topBits(bits, count) - (((1 << count) - 1) & ifNegative);
}

export function takeBits(count: u32): i32 {
  const value = topBits(bitsAt(position), count);
  moveTo(position + count);
  return value;
}

/** Only the filling of the last byte may be left. */
export function endBits(): void {
  declineUnless(length - position < 8);
}
