// Reads the blocks of a JPEG that has each one whole.
import { bitPosition, bitsAt, moveTo, topNumber } from "./bits";
import { drawBlock } from "./blocks";
import { BLOCK_BYTES, blockSide, Component, placeOf, TERMS } from "./frame";
import {
  bitsWithNumber,
  Code,
  codeAt,
  END_OF_BLOCK_STEP,
  lengthOf,
  sizeOf,
  stepOf,
} from "./huffman";
import { declineUnless } from "./memory";

/** With the spare term that `placeOf` gives past the last. */
const block = memory.data(BLOCK_BYTES + 2, 16);

export function numberAfter(code: Code, bits: u64): i32 {
  return topNumber(bits << lengthOf(code), sizeOf(code));
}

/** `bits` are those at the position, which moves past the code and its number. */
export function takeCode(table: usize, bits: u64): Code {
  const code = codeAt(table, bits);
  moveTo(bitPosition() + bitsWithNumber(code));
  return code;
}

/** A block's first term is stored as the difference from that of the block before. */
export function readDc(component: Component): i32 {
  const bits = bitsAt(bitPosition());
  const code = takeCode(component.dcTable, bits);
  const dc = component.lastDc + numberAfter(code, bits);
  declineUnless(dc == <i16>dc);
  component.lastDc = dc;
  return dc;
}

/** Passing over the terms, without `keep`, finds the same damage. */
function readAcTerms(table: usize, keep: bool): void {
  let at = bitPosition();
  let term = 0;
  do {
    let bits = bitsAt(at);
    let code = codeAt(table, bits);
    at += bitsWithNumber(code);
    term += stepOf(code);
    if (keep) store<i16>(block + placeOf(term), numberAfter(code, bits));
    if (term >= TERMS - 1) break;
    // Taking a second code from the same bits spares a load.
    bits <<= bitsWithNumber(code);
    code = codeAt(table, bits);
    at += bitsWithNumber(code);
    term += stepOf(code);
    if (keep) store<i16>(block + placeOf(term), numberAfter(code, bits));
  } while (term < TERMS - 1);
  declineUnless(term == TERMS - 1 || term >= END_OF_BLOCK_STEP);
  moveTo(at);
}

export function readSequentialBlock(component: Component, x: i32, y: i32): void {
  const dc = readDc(component);
  if (component.plane && blockSide > 1) {
    for (let at = 0; at < BLOCK_BYTES; at += 16) v128.store(block + at, i16x8.splat(0));
    readAcTerms(component.acTable, true);
  } else {
    readAcTerms(component.acTable, false);
  }
  store<i16>(block, dc);
  if (component.plane) drawBlock(component, block, x, y);
}
