// Hands out memory for one picture at a time, and gives up on a picture.

/** WebAssembly never gives memory back, so a picture that needs more is declined. */
const MOST_BYTES: u64 = 192 << 20;
/** Free before and after each reservation, as the loops read and write whole vectors and blocks. */
const MARGIN: usize = 512;
const PAGE_BYTES: usize = 1 << 16;

let next: usize = 0;
/** Room for the longest stretch of the file's compressed data. */
export let bitsRoomEnd: usize = 0;

export function declineUnless(isUsual: bool): void {
  if (!isUsual) unreachable();
}

/** The bytes are not cleared. */
export function reserve(bytes: u64): usize {
  declineUnless(<u64>next + bytes <= MOST_BYTES);
  const start = (next + MARGIN) & ~15;
  next = start + <usize>bytes + 16;
  const missingPages = <i32>((next + MARGIN) / PAGE_BYTES) + 1 - memory.size();
  if (missingPages > 0) declineUnless(memory.grow(missingPages) >= 0);
  return start;
}

/** Forgets the last picture, and gives the address to copy the next file to. */
export function makeRoomForFile(length: u32): usize {
  next = __heap_base;
  bitsRoomEnd = reserve(length) + length;
  return reserve(length);
}
