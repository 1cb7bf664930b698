// Writes zips field by field, so that a test can make any of them lie.
import { crc32, deflateRawSync } from "node:zlib";

const TOO_LARGE = 0xffffffff;

/** Each field is its width in bytes, and its value. */
export function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([width, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, width);
    }),
  );
}

export const extraField = (id, data) => Buffer.concat([fields([2, id], [2, data.length]), data]);

function complete({ name, content = "", method = 8, ...rest }) {
  const bytes = Buffer.from(content);
  const stored = rest.stored ?? (method === 8 ? deflateRawSync(bytes) : bytes);
  const none = Buffer.alloc(0);
  const usual = { flags: 0, mode: 0o100644, extra: none, headerExtra: none, gap: 0 };
  const sizes = { size: bytes.length, storedSize: stored.length, checksum: crc32(bytes) };
  return { name: Buffer.from(name), method, stored, ...usual, ...sizes, ...rest };
}

function localPart({ name, flags, method, checksum, storedSize, size, headerExtra, stored }) {
  const sizes = fields([4, checksum], [4, storedSize], [4, size]);
  const hasDescriptor = flags & 8;
  return Buffer.concat([
    fields([4, 0x04034b50], [2, 20], [2, flags], [2, method], [4, 0]),
    hasDescriptor ? Buffer.alloc(12) : sizes,
    fields([2, name.length], [2, headerExtra.length]),
    ...[name, headerExtra, stored],
    ...(hasDescriptor ? [fields([4, 0x08074b50]), sizes] : []),
  ]);
}

function entryOf(member, at, zip64) {
  const { name, flags, method, checksum, storedSize, size, mode } = member;
  const wide = zip64 ? [extraField(1, fields([8, size], [8, storedSize], [8, at]))] : [];
  const extra = Buffer.concat([member.extra, ...wide]);
  const narrow = (value) => [4, zip64 ? TOO_LARGE : value];
  return Buffer.concat([
    fields([4, 0x02014b50], [2, 0x031e], [2, 20], [2, flags], [2, method], [4, 0], [4, checksum]),
    fields(narrow(storedSize), narrow(size), [2, name.length], [2, extra.length], [8, 0]),
    fields([2, mode], narrow(at)),
    name,
    extra,
  ]);
}

function endOf(count, length, at, { zip64, comment = "" }) {
  const narrow = (value) => [4, zip64 ? TOO_LARGE : value];
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], narrow(length), narrow(at));
  const long = Buffer.concat([
    fields([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count]),
    fields([8, length], [8, at], [4, 0x07064b50], [4, 0], [8, at + length], [4, 1]),
  ]);
  const text = Buffer.from(comment);
  return Buffer.concat([...(zip64 ? [long] : []), end, fields([2, text.length]), text]);
}

/** As pairs of a position and bytes. A member's `gap` is left out before it; `listed` repeats its entry. */
export function zipParts(members, options = {}) {
  const parts = [];
  const entries = [];
  let at = 0;
  for (const member of members.map(complete)) {
    at += member.gap;
    const part = localPart(member);
    const entry = entryOf(member, at, options.zip64);
    for (let i = 0; i < (member.listed ?? 1); i++) entries.push(entry);
    parts.push([at, part]);
    at += part.length;
  }
  const directory = Buffer.concat(entries);
  const end = endOf(entries.length, directory.length, at, options);
  return [...parts, [at, Buffer.concat([directory, end])]];
}

export const zipOf = (members, options) =>
  Buffer.concat(zipParts(members, options).map(([, bytes]) => bytes));
