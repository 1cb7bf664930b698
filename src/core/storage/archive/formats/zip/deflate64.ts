// Deflate64, which Windows uses for large files and zlib lacks. It is deflate with a window of
// 64 kB, two more distance codes, and 16 extra bits for the last length code.
import { BadArchive } from "../../common/format";
import { Bits, codeOf, type Code } from "./huffman";
import { Damage } from "./packed";

const WINDOW_BYTES = 1 << 16;
const PIECE_BYTES = 256 << 10;
/** One step reads or writes at most a stored block or the longest match. */
const STEP_BYTES = (1 << 16) + 16;
const Block = { Stored: 0, Fixed: 1, Dynamic: 2 } as const;
const END_OF_BLOCK = 256;
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

interface Codes {
  literals: Code;
  distances: Code;
}

interface Output {
  bytes: Uint8Array;
  end: number;
}

const FIXED: Codes = {
  literals: codeOf(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280)),
  distances: codeOf(new Uint8Array(32).fill(5)),
};

function readCodes(bits: Bits): Codes {
  const literalCount = bits.take(5) + 257;
  const lengths = new Uint8Array(literalCount + bits.take(5) + 1);
  const lengthsOfLengths = new Uint8Array(LENGTH_ORDER.length);
  for (const symbol of LENGTH_ORDER.slice(0, bits.take(4) + 4))
    lengthsOfLengths[symbol] = bits.take(3);
  const code = codeOf(lengthsOfLengths);
  for (let at = 0; at < lengths.length;) {
    const symbol = bits.symbol(code);
    if (symbol < 16) {
      lengths[at++] = symbol;
      continue;
    }
    const count = symbol === 18 ? 11 + bits.take(7) : 3 + bits.take(symbol === 16 ? 2 : 3);
    lengths.fill(symbol === 16 ? lengths[at - 1] : 0, at, at + count);
    at += count;
  }
  return {
    literals: codeOf(lengths.subarray(0, literalCount)),
    distances: codeOf(lengths.subarray(literalCount)),
  };
}

function readLength(bits: Bits, symbol: number): number {
  const index = symbol - END_OF_BLOCK - 1;
  if (index < 8) return 3 + index;
  if (index === 28) return 3 + bits.take(16);
  if (index > 28) throw new BadArchive(Damage.Data);
  const extra = (index >> 2) - 1;
  return 3 + ((4 + (index & 3)) << extra) + bits.take(extra);
}

function readDistance(bits: Bits, symbol: number): number {
  if (symbol < 4) return 1 + symbol;
  const extra = (symbol >> 1) - 1;
  return 1 + ((2 + (symbol & 1)) << extra) + bits.take(extra);
}

function copyStored(bits: Bits, output: Output): void {
  bits.skipToByte();
  const length = bits.take(16);
  if ((length ^ bits.take(16)) !== 0xffff) throw new BadArchive(Damage.Data);
  output.bytes.set(bits.takeBytes(length), output.end);
  output.end += length;
}

/** Stops when the input runs low or a piece is full. True at the end of the block. */
function decodeSome(bits: Bits, { literals, distances }: Codes, output: Output): boolean {
  const { bytes } = output;
  while (!bits.isLow && output.end < WINDOW_BYTES + PIECE_BYTES) {
    const symbol = bits.symbol(literals);
    if (symbol === END_OF_BLOCK) return true;
    if (symbol < END_OF_BLOCK) {
      bytes[output.end++] = symbol;
      continue;
    }
    const end = output.end + readLength(bits, symbol);
    const distance = readDistance(bits, bits.symbol(distances));
    for (let at = output.end; at < end; at++) bytes[at] = bytes[at - distance];
    output.end = end;
  }
  return false;
}

/** A match that reaches before the start gives zeros, which the member's checksum then refuses. */
export async function* inflated64(pieces: AsyncIterator<Uint8Array>): AsyncGenerator<Uint8Array> {
  const bits = new Bits(pieces, STEP_BYTES);
  const bytes = new Uint8Array(WINDOW_BYTES + PIECE_BYTES + STEP_BYTES);
  const output: Output = { bytes, end: WINDOW_BYTES };
  let codes: Codes | undefined;
  let isLast = false;
  while (codes || !isLast) {
    while (bits.isLow) await bits.refill();
    if (!codes) {
      isLast = bits.take(1) === 1;
      const block = bits.take(2);
      if (block === Block.Stored) copyStored(bits, output);
      else if (block === Block.Fixed) codes = FIXED;
      else if (block === Block.Dynamic) codes = readCodes(bits);
      else throw new BadArchive(Damage.Data);
    } else if (decodeSome(bits, codes, output)) codes = undefined;
    if (output.end < WINDOW_BYTES + PIECE_BYTES) continue;
    yield bytes.slice(WINDOW_BYTES, output.end);
    bytes.copyWithin(0, output.end - WINDOW_BYTES, output.end);
    output.end = WINDOW_BYTES;
  }
  if (output.end > WINDOW_BYTES) yield bytes.slice(WINDOW_BYTES, output.end);
}
