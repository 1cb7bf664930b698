// Small, ordinary archives, from an object of names and contents. The names in a tar must fit in 100 bytes.
import { gzipSync } from "node:zlib";

const BLOCK = 512;

function header(name, size) {
  const block = Buffer.alloc(BLOCK);
  const octal = (value, digits, at) => block.write(value.toString(8).padStart(digits, "0"), at);
  block.write(name);
  octal(0o644, 7, 100);
  octal(size, 11, 124);
  block.write("        0", 148);
  block.write("ustar\x0000", 257);
  const sum = block.reduce((total, byte) => total + byte);
  block.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  return block;
}

export function packedTar(files) {
  const blocks = Object.entries(files).flatMap(([name, content]) => {
    const bytes = Buffer.from(content);
    return [header(name, bytes.length), bytes, Buffer.alloc(-bytes.length & (BLOCK - 1))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}

export const packedTarGz = (files) => gzipSync(packedTar(files));

/** Each field is its width in bytes, and its value. */
function record(...fields) {
  return Buffer.concat(
    fields.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}

export function packedZip(files) {
  const members = [];
  const directory = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const name = Buffer.from(path);
    // A gzip holds the deflated bytes, and then their checksum and size.
    const gzip = gzipSync(content);
    const data = gzip.subarray(10, -8);
    const [checksum, size] = [8, 4].map((back) => gzip.readUInt32LE(gzip.length - back));
    const method = record([2, 20], [2, 0x800], [2, 8], [2, 0], [2, 0x21]);
    const sizes = record([4, checksum], [4, data.length], [4, size], [2, name.length], [2, 0]);
    const member = Buffer.concat([record([4, 0x04034b50]), method, sizes, name, data]);
    const place = record([6, 0], [4, 0], [4, offset]);
    directory.push(Buffer.concat([record([4, 0x02014b50], [2, 20]), method, sizes, place, name]));
    members.push(member);
    offset += member.length;
  }
  const listed = Buffer.concat(directory);
  const count = [2, members.length];
  const end = record(
    [4, 0x06054b50],
    [4, 0],
    count,
    count,
    [4, listed.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...members, listed, end]);
}
