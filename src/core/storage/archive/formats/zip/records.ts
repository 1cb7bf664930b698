// The fixed parts of a zip, as APPNOTE.TXT lays them out.

export interface ZipRecord {
  signature: number;
  bytes: number;
}

export const HEADER: ZipRecord = { signature: 0x04034b50, bytes: 30 };
export const ENTRY: ZipRecord = { signature: 0x02014b50, bytes: 46 };
export const END: ZipRecord = { signature: 0x06054b50, bytes: 22 };
export const LONG_END: ZipRecord = { signature: 0x06064b50, bytes: 56 };
export const LOCATOR: ZipRecord = { signature: 0x07064b50, bytes: 20 };
export const FIRST_PART: ZipRecord = { signature: 0x08074b50, bytes: 4 };

/** Without Zip64, offsets start again from 0 here. */
export const WRAP = 2 ** 32;

/** Anything that can be read by ranges. */
export interface Source {
  size: number;
  read(start: number, end: number, scratch?: Uint8Array): Promise<Uint8Array>;
}

export async function readBuffer(
  file: Source,
  start: number,
  end: number,
  scratch?: Uint8Array,
): Promise<Buffer> {
  const last = Math.min(end, file.size);
  if (start < 0 || start >= last) return Buffer.alloc(0);
  const bytes = await file.read(start, last, scratch);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function isRecord(bytes: Buffer, at: number, record: ZipRecord): boolean {
  return (
    at >= 0 && at + record.bytes <= bytes.length && bytes.readUInt32LE(at) === record.signature
  );
}

export function readLong(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * WRAP;
}
