// The 512 bytes before each member of a tar archive.
import { isUtf8 } from "node:buffer";

export const TAR_BLOCK = 512;

type Field = readonly [start: number, end: number];
const NAME: Field = [0, 100];
const SIZE: Field = [124, 136];
const CHECKSUM: Field = [148, 156];
const TYPE_AT = 156;
const LINK: Field = [157, 257];
const MAGIC: Field = [257, 263];
const PREFIX: Field = [345, 500];
/** Only with this magic is there a prefix. GNU keeps times in its place. */
const USTAR = "ustar\0";
const GNU_SPARSE_SIZE: Field = [483, 495];
/** GNU's sparse files continue their map in further blocks, while these bytes are set. */
export const MAP_CONTINUES_AT = { header: 482, block: 504 };

const BINARY_NUMBER = 0x80;
const SPACE = 0x20;
const ZERO = 0x30;
const ZEROS = Buffer.alloc(TAR_BLOCK);

/** NaN unless the field is octal digits, or GNU's base 256. */
function numberIn(header: Buffer, [start, end]: Field): number {
  if (header[start] === BINARY_NUMBER)
    return header.subarray(start + 1, end).reduce((sum, byte) => sum * 256 + byte, 0);
  let at = start;
  while (at < end && header[at] === SPACE) at++;
  let value = 0;
  for (; at < end && header[at] !== 0 && header[at] !== SPACE; at++) {
    const digit = header[at] - ZERO;
    if (digit < 0 || digit > 7) return NaN;
    value = value * 8 + digit;
  }
  return value;
}

/** Up to the first zero. A tar names no encoding, so what is not UTF-8 is read as Latin-1, which keeps names apart. */
export function textIn(bytes: Buffer, [start, limit]: Field = [0, bytes.length]): string {
  let end = start;
  let bits = 0;
  while (end < limit && bytes[end] !== 0) bits |= bytes[end++];
  const encoding = bits >= 0x80 && isUtf8(bytes.subarray(start, end)) ? "utf8" : "latin1";
  return bytes.toString(encoding, start, end);
}

export function isTarHeader(block: Buffer): boolean {
  if (block.length < TAR_BLOCK) return false;
  let sum = 0;
  let highBytes = 0;
  for (let at = 0; at < TAR_BLOCK; at++) {
    const byte = at >= CHECKSUM[0] && at < CHECKSUM[1] ? SPACE : block[at];
    sum += byte;
    highBytes += byte >> 7;
  }
  const stated = numberIn(block, CHECKSUM);
  // Some old writers summed signed bytes.
  return stated > 0 && (stated === sum || stated === sum - 256 * highBytes);
}

/** Also true of a part of such a block. */
export function isEndBlock(block: Buffer): boolean {
  return !block[0] && block.equals(ZEROS.subarray(0, block.length));
}

export function nameIn(header: Buffer): string {
  const name = textIn(header, NAME);
  const hasPrefix = header[PREFIX[0]] !== 0 && header.toString("latin1", ...MAGIC) === USTAR;
  return hasPrefix ? `${textIn(header, PREFIX)}/${name}` : name;
}

export function typeIn(header: Buffer): string {
  return String.fromCharCode(header[TYPE_AT]);
}

export function linkIn(header: Buffer): string {
  return textIn(header, LINK);
}

export function sizeIn(header: Buffer): number {
  return numberIn(header, SIZE);
}

export function sparseSizeIn(header: Buffer): number {
  return numberIn(header, GNU_SPARSE_SIZE);
}

export function padded(size: number): number {
  return Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
}
