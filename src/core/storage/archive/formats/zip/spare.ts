// A buffer that is used again, since dead ones pile up faster than they are collected.

export class Spare {
  private held: WeakRef<Buffer> | undefined;

  constructor(private readonly usualBytes: number) {}

  /** At least that long, and the caller's alone until it is given back. */
  take(length: number): Buffer {
    const buffer = this.held?.deref();
    this.held = undefined;
    if (buffer && buffer.length >= length) return buffer;
    return Buffer.allocUnsafeSlow(Math.max(length, this.usualBytes));
  }

  giveBack(buffer: Buffer): void {
    this.held = new WeakRef(buffer);
  }
}
