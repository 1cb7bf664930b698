// LZ4's frame format, in which Arrow compresses a buffer. Checksums are passed over.
const MAGIC = 0x184d2204;
const Flag = { Dictionary: 1, ContentSize: 8, BlockChecksums: 16 } as const;
const STORED = 2 ** 31;
const SHORTEST_MATCH = 4;

/** Gives where the output now ends. A match may reach into earlier blocks. */
function decodeBlock(block: Buffer, output: Uint8Array, start: number): number {
  let at = 0;
  let end = start;
  function readLength(nibble: number): number {
    let length = nibble;
    let more = nibble === 15;
    while (more) {
      const byte = block.readUInt8(at++);
      length += byte;
      more = byte === 255;
    }
    return length;
  }
  while (at < block.length) {
    const token = block[at++];
    const literals = readLength(token >> 4);
    if (at + literals > block.length) throw new RangeError("LZ4 literals are cut short");
    output.set(block.subarray(at, at + literals), end);
    at += literals;
    end += literals;
    if (at === block.length) break;
    const distance = block.readUInt16LE(at);
    at += 2;
    const matchEnd = end + readLength(token & 15) + SHORTEST_MATCH;
    if (!distance || distance > end || matchEnd > output.length)
      throw new RangeError("an LZ4 match is out of range");
    for (; end < matchEnd; end++) output[end] = output[end - distance];
  }
  return end;
}

export function decodeLz4Frame(bytes: Uint8Array, length: number): Uint8Array {
  const frame = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const flags = frame[4];
  if (frame.readUInt32LE(0) !== MAGIC || flags & Flag.Dictionary)
    throw new RangeError("it is no LZ4 frame");
  const output = new Uint8Array(length);
  let at = flags & Flag.ContentSize ? 15 : 7;
  let end = 0;
  for (let header = frame.readUInt32LE(at); header; header = frame.readUInt32LE(at)) {
    const size = header % STORED;
    const block = frame.subarray(at + 4, at + 4 + size);
    if (header >= STORED) output.set(block, end);
    end = header >= STORED ? end + size : decodeBlock(block, output, end);
    at += 4 + size + (flags & Flag.BlockChecksums ? 4 : 0);
  }
  return output.subarray(0, end);
}
