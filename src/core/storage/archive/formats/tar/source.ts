// The bytes of a tar archive, whether it is compressed or not.

export interface Source {
  /** What is at hand from there on: one byte at least, unless the archive has ended. It stays valid. */
  from(start: number): Promise<Buffer>;
  /** Whether it has that many bytes. */
  reaches(end: number): Promise<boolean>;
}

export const CUT = "it is cut short";
export const NOTHING: Buffer = Buffer.alloc(0);

/** Returns how many bytes there were. */
export async function fill(source: Source, start: number, target: Uint8Array): Promise<number> {
  let count = 0;
  while (count < target.length) {
    const bytes = await source.from(start + count);
    if (!bytes.length) break;
    count += bytes.copy(target, count);
  }
  return count;
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
