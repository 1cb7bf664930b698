// The picture being decoded: its size, and where each component's samples go.
import { reserve } from "./memory";

export const TERMS = 64;
export const BLOCK_BYTES = 2 * TERMS;
/** A run of zeros, or the end of a block, may step past the last term. It then lands in a spare one. */
const STEPS_PAST_BLOCK = 128;

@unmanaged
export class Component {
  /** Its blocks in one unit of an interleaved scan. */
  across: i32;
  down: i32;
  /** Its blocks in a row of whole units. */
  blocksInRow: i32;
  /** Its samples at full size. */
  width: i32;
  height: i32;
  /** 64 steps of quantization, row by row. */
  steps: usize;
  /** Its samples, in rows of whole blocks. 0 if they are not wanted. */
  plane: usize;
  /** Of a progressive picture: every block's terms. */
  coefficients: usize;
  // These belong to the current scan.
  dcTable: usize;
  acTable: usize;
  lastDc: i32;
}

const components = memory.data(3 * offsetof<Component>(), 16);
const zigzag = memory.data(TERMS + STEPS_PAST_BLOCK);

export let width = 0;
export let height = 0;
export let unitsAcross = 0;
export let unitsDown = 0;
/** The samples that a block's side is drawn as: 8, or 1 for an eighth of the size. */
export let blockSide = 8;
export let isProgressive: bool = false;

/** The file has a block's terms along its diagonals, up and down by turns. */
function layOutZigzag(): void {
  memory.fill(zigzag, <u8>BLOCK_BYTES, TERMS + STEPS_PAST_BLOCK);
  let term = 0;
  for (let diagonal = 0; diagonal < 15; diagonal++) {
    for (let i = max(0, diagonal - 7); i <= min(diagonal, 7); i++, term++) {
      const row = diagonal % 2 ? i : diagonal - i;
      store<u8>(zigzag + term, 2 * (8 * row + diagonal - row));
    }
  }
}
layOutZigzag();

/** Where in a block the file's `term`th number belongs, in bytes. */
export function placeOf(term: u32): usize {
  return load<u8>(zigzag + term);
}

export function divideUp(count: i32, by: i32): i32 {
  return (count + by - 1) / by;
}

export function componentAt(place: i32): Component {
  return changetype<Component>(components + place * offsetof<Component>());
}

export function setFrame(pixelsAcross: i32, pixelsDown: i32, side: i32, progressive: bool): void {
  width = pixelsAcross;
  height = pixelsDown;
  blockSide = side;
  isProgressive = progressive;
}

/** The first is set first, and has the most samples. `steps` is where the file has them, a byte each. */
export function setComponent(
  place: i32,
  across: i32,
  down: i32,
  steps: usize,
  isWanted: bool,
): void {
  const component = componentAt(place);
  component.across = across;
  component.down = down;
  const first = componentAt(0);
  unitsAcross = divideUp(width, 8 * first.across);
  unitsDown = divideUp(height, 8 * first.down);
  component.blocksInRow = unitsAcross * across;
  component.width = divideUp(width * across, first.across);
  component.height = divideUp(height * down, first.down);

  component.steps = reserve(BLOCK_BYTES);
  for (let term = 0; term < TERMS; term++)
    store<i16>(component.steps + placeOf(term), load<u8>(steps + term));

  const blocks = <u64>component.blocksInRow * unitsDown * down;
  component.plane = isWanted ? reserve(blocks * blockSide * blockSide) : 0;
  if (!isProgressive) return;
  component.coefficients = reserve(blocks * BLOCK_BYTES);
  memory.fill(component.coefficients, 0, <usize>blocks * BLOCK_BYTES);
}

export function rowBytesOf(component: Component): i32 {
  return component.blocksInRow * blockSide;
}
