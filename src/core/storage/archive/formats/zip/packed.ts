// How one member is packed, and what can be wrong with it.
import { BadArchive, type Member } from "../../common/format";
import { HEADER, isRecord, readBuffer, type Source } from "./records";

export interface Packed {
  headerAt: number;
  /** By the directory. The header itself may have other fields. */
  headerBytes: number;
  storedSize: number;
  size: number;
  checksum: number;
  method: number;
  isEncrypted: boolean;
}

export const Method = { Stored: 0, Deflate: 8, Deflate64: 9 } as const;

/** The most bytes that one stored byte can stand for, by method. */
const BEST_RATIOS = new Map<number, number>([
  [Method.Stored, 1],
  [Method.Deflate, 1032],
  [Method.Deflate64, 30_000],
]);
const OTHER_METHODS = new Map([
  [1, "Shrink"],
  [6, "Implode"],
  [12, "bzip2"],
  [14, "LZMA"],
  [93, "Zstandard"],
  [95, "XZ"],
  [98, "PPMd"],
]);
/** The last number of a place holds the method, and above it these. */
const ENCRYPTED = 2 ** 16;
const HEADER_UNIT = 2 ** 17;

export const Damage = {
  Header: "it is damaged: it is not where the zip's list says",
  Data: "it is damaged: it cannot be inflated",
  Size: "it is damaged: it does not have the size that the zip declares",
  Checksum: "it is damaged: its checksum is wrong",
} as const;

export function placeOf(packed: Packed): number[] {
  const how = packed.method + (packed.isEncrypted ? ENCRYPTED : 0);
  return [
    packed.headerAt,
    packed.storedSize,
    packed.checksum,
    how + packed.headerBytes * HEADER_UNIT,
  ];
}

export function packedOf({ size, place }: Member): Packed {
  const how = place[3] % HEADER_UNIT;
  return {
    headerAt: place[0],
    headerBytes: Math.floor(place[3] / HEADER_UNIT),
    storedSize: place[1],
    size,
    checksum: place[2],
    method: how % ENCRYPTED,
    isEncrypted: how >= ENCRYPTED,
  };
}

export function knowsMethod(method: number): boolean {
  return BEST_RATIOS.has(method);
}

/** What the directory alone shows. */
export function whyUnreadable(packed: Packed, archiveSize: number): BadArchive | undefined {
  const { method, size, storedSize } = packed;
  if (packed.isEncrypted) return new BadArchive("it is encrypted, and needs a password");
  const bestRatio = BEST_RATIOS.get(method);
  if (!bestRatio) {
    const name = OTHER_METHODS.get(method) ?? `method ${method}`;
    return new BadArchive(`it is compressed with ${name}, which cannot be unpacked here`);
  }
  if (packed.headerAt + storedSize > archiveSize) return new BadArchive(Damage.Header);
  if (size > storedSize * bestRatio) return new BadArchive(Damage.Size);
  if (method === Method.Stored && size !== storedSize) return new BadArchive(Damage.Size);
  return undefined;
}

/** Where the data starts behind the header at `at`. Undefined if no header is there. */
export function dataAfter(bytes: Buffer, at: number): number | undefined {
  if (!isRecord(bytes, at, HEADER)) return undefined;
  return at + HEADER.bytes + bytes.readUInt16LE(at + 26) + bytes.readUInt16LE(at + 28);
}

export async function findData(file: Source, { headerAt, storedSize }: Packed): Promise<number> {
  const length = dataAfter(await readBuffer(file, headerAt, headerAt + HEADER.bytes), 0);
  if (!length || headerAt + length + storedSize > file.size) throw new BadArchive(Damage.Header);
  return headerAt + length;
}
