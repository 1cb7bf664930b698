// The bits and prefix codes of a deflate stream (RFC 1951).
import { BadArchive } from "../../common/format";
import { Damage } from "./packed";

/** By the next bits of the stream: a symbol times 16, plus the length of its code. 0 for no code. */
export type Code = Uint16Array;

const LONGEST_CODE = 15;

export function codeOf(lengths: Uint8Array): Code {
  const longest = Math.max(1, ...lengths);
  const table = new Uint16Array(1 << longest);
  let code = 0;
  for (let length = 1; length <= longest; length++, code <<= 1) {
    for (let symbol = 0; symbol < lengths.length; symbol++) {
      if (lengths[symbol] !== length) continue;
      if (code >> length) throw new BadArchive(Damage.Data);
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed = (reversed << 1) | ((code >> bit) & 1);
      for (let i = reversed; i < table.length; i += 1 << length) table[i] = (symbol << 4) | length;
      code++;
    }
  }
  return table;
}

/** Reads up to 16 bits at a time. Whoever reads calls `refill` while `isLow`. */
export class Bits {
  private bytes: Uint8Array = new Uint8Array(0);
  private position = 0;
  private isEnded = false;

  /** `margin` is the most bytes that are read between two looks at `isLow`. */
  constructor(
    private readonly pieces: AsyncIterator<Uint8Array>,
    private readonly margin: number,
  ) {}

  get isLow(): boolean {
    return !this.isEnded && this.bytes.length - (this.position >> 3) < this.margin;
  }

  async refill(): Promise<void> {
    const next = await this.pieces.next();
    this.isEnded = next.done === true;
    if (next.done) return;
    this.bytes = Buffer.concat([this.bytes.subarray(this.position >> 3), next.value]);
    this.position &= 7;
  }

  private peek(): number {
    const { bytes, position } = this;
    const at = position >> 3;
    return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> (position & 7);
  }

  private skip(count: number): void {
    this.position += count;
    if (this.position > this.bytes.length * 8) throw new BadArchive(Damage.Data);
  }

  take(count: number): number {
    const value = this.peek() & ((1 << count) - 1);
    this.skip(count);
    return value;
  }

  symbol(code: Code): number {
    const found = code[this.peek() & (code.length - 1)];
    if (!found) throw new BadArchive(Damage.Data);
    this.skip(found & LONGEST_CODE);
    return found >> 4;
  }

  skipToByte(): void {
    this.skip(-this.position & 7);
  }

  takeBytes(count: number): Uint8Array {
    const at = this.position >> 3;
    this.skip(count * 8);
    return this.bytes.subarray(at, at + count);
  }
}
