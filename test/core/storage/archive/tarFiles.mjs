// Makes tar archives in memory, and reads them as the storage does.
import { tar } from "../../../../src/core/storage/archive/formats/tar";
import { PLACE_NUMBERS } from "../../../../src/core/storage/port/storage";

export const END = Buffer.alloc(1024);

/** `fields` are written last, by offset. */
export function entry(name, content = "", { type = "0", link = "", fields = {} } = {}) {
  const bytes = Buffer.from(content);
  const header = Buffer.alloc(512);
  const size = bytes.length.toString(8).padStart(11, "0");
  const all = { 0: name, 124: size, 148: " ".repeat(8), 156: type, 157: link, 257: "ustar\x0000" };
  for (const [at, value] of Object.entries({ ...all, ...fields }))
    Buffer.from(value).copy(header, Number(at));
  const sum = header.reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  return Buffer.concat([header, bytes, Buffer.alloc(-bytes.length & 511)]);
}

export function pax(values, type = "x") {
  const records = Object.entries(values).map(([key, value]) => {
    const rest = ` ${key}=${value}\n`;
    const length = Buffer.byteLength(rest);
    return `${length + String(length + String(length).length).length}${rest}`;
  });
  return entry("PaxHeader", records.join(""), { type });
}

export const tarOf = (...entries) => Buffer.concat([...entries.flat(), END]);

let archives = 0;

/** Counts its `reads` and `bytesRead`. */
export function archiveOf(bytes, { remote = false } = {}) {
  const archive = { path: `/archive-${archives++}`, reads: 0, bytesRead: 0 };
  archive.file = {
    size: bytes.length,
    time: 0,
    localPath: remote ? undefined : archive.path,
    async read(start, end) {
      if (end > bytes.length) throw new Error("read past the end");
      archive.reads++;
      archive.bytesRead += end - start;
      return new Uint8Array(bytes.subarray(start, end));
    },
    async confirmUnchanged() {},
  };
  return archive;
}

export function membersIn({ names, kinds, sizes, places }) {
  return names.map((name, i) => {
    const place = places.slice(i * PLACE_NUMBERS, (i + 1) * PLACE_NUMBERS);
    return { name, kind: kinds[i], size: sizes[i], place };
  });
}

export async function list(archive) {
  const members = [];
  try {
    for await (const batch of tar.list(archive)) members.push(...membersIn(batch));
    return { members };
  } catch (error) {
    if (error.code !== "BAD_ARCHIVE") throw error;
    return { members, damage: error.message };
  }
}

/** Each member as `[name, text]`, with its kind or its failure where it has no text. */
export async function unpack(bytes) {
  const archive = archiveOf(bytes);
  const { members, damage } = await list(archive);
  const contents = await tar.readWhole(archive, members);
  const rows = members.map(({ name, kind }, i) => {
    const content = contents[i];
    return [name, kind || (content.message ?? Buffer.from(content).toString())];
  });
  return { rows, damage };
}
