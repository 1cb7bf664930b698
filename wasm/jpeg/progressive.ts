// Reads the scans of a progressive JPEG, each of which adds some terms, or one more bit of them, to every block.
import { bitPosition, bitsAt, moveTo, takeBits } from "./bits";
import { drawBlock } from "./blocks";
import { BLOCK_BYTES, Component, componentAt, divideUp, placeOf } from "./frame";
import { Code, sizeOf, zerosOf } from "./huffman";
import { declineUnless } from "./memory";
import { numberAfter, readDc, takeCode } from "./sequential";

let firstTerm: u32 = 0;
let lastTerm: u32 = 0;
/** The lowest bit of the terms that the scan gives. */
let bit = 0;
let isRefinement: bool = false;
/** The coming blocks that get no new term from this scan. */
let emptyBlocks = 0;

export function setBand(first: u32, last: u32, lowestBit: i32, refines: bool): void {
  firstTerm = first;
  lastTerm = last;
  bit = lowestBit;
  isRefinement = refines;
  emptyBlocks = 0;
}

/** A run of empty blocks ends before a marker. */
export function endRun(): void {
  declineUnless(emptyBlocks == 0);
}

function startsRun(code: Code): bool {
  return sizeOf(code) == 0 && zerosOf(code) < 15;
}

function readRun(code: Code): i32 {
  return (1 << zerosOf(code)) + takeBits(zerosOf(code));
}

function readNewTerms(table: usize, block: usize): void {
  for (let term = firstTerm; !emptyBlocks && term <= lastTerm; term++) {
    const bits = bitsAt(bitPosition());
    const code = takeCode(table, bits);
    if (startsRun(code)) {
      emptyBlocks = readRun(code);
      break;
    }
    term += zerosOf(code);
    declineUnless(term <= lastTerm);
    store<i16>(block + placeOf(term), numberAfter(code, bits) << bit);
  }
  if (emptyBlocks) emptyBlocks--;
}

/**
 * From `term` on, gives each term that is not zero its next bit, until `zeros` zeros are passed.
 * Returns the zero after them, or one past the band.
 */
function refineUpTo(block: usize, term: u32, zeros: u32): u32 {
  let at = bitPosition();
  for (; term <= lastTerm; term++) {
    const place = block + placeOf(term);
    const value = <i32>load<i16>(place);
    if (value) {
      const addition = (<i32>(bitsAt(at) >> 63)) << bit;
      store<i16>(place, value + select(addition, -addition, value > 0));
      at++;
    } else if (zeros) {
      zeros--;
    } else {
      break;
    }
  }
  moveTo(at);
  return term;
}

function refineTerms(table: usize, block: usize): void {
  let term = firstTerm;
  for (; !emptyBlocks && term <= lastTerm; term++) {
    const bits = bitsAt(bitPosition());
    const code = takeCode(table, bits);
    if (startsRun(code)) {
      emptyBlocks = readRun(code);
      break;
    }
    term = refineUpTo(block, term, zerosOf(code));
    declineUnless(term <= lastTerm && sizeOf(code) <= 1);
    store<i16>(block + placeOf(term), numberAfter(code, bits) << bit);
  }
  if (!emptyBlocks) return;
  refineUpTo(block, term, u32.MAX_VALUE);
  emptyBlocks--;
}

function blockAt(component: Component, x: i32, y: i32): usize {
  return component.coefficients + (y * component.blocksInRow + x) * BLOCK_BYTES;
}

export function readProgressiveBlock(component: Component, x: i32, y: i32): void {
  const block = blockAt(component, x, y);
  if (firstTerm && isRefinement) refineTerms(component.acTable, block);
  else if (firstTerm) readNewTerms(component.acTable, block);
  else if (isRefinement) store<i16>(block, load<i16>(block) | (takeBits(1) << bit));
  else store<i16>(block, readDc(component) << bit);
}

/** After the last scan. */
export function drawCoefficients(place: i32): void {
  const component = componentAt(place);
  const across = divideUp(component.width, 8);
  const down = divideUp(component.height, 8);
  for (let y = 0; y < down; y++) {
    for (let x = 0; x < across; x++) drawBlock(component, blockAt(component, x, y), x, y);
  }
}
