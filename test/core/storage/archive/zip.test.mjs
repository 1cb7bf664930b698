import { randomBytes } from "node:crypto";
import { crc32, deflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { BadArchive } from "../../../../src/core/storage/archive/common/format";
import { zip } from "../../../../src/core/storage/archive/formats/zip";
import { Kind } from "../../../../src/core/storage/port/storage";
import { extraField, fields, zipOf, zipParts } from "./zipWriter.mjs";

const A = { name: "a.txt", content: "alpha ".repeat(9) };
const B = { name: "cat/b.txt", content: "beta", method: 0 };
const C = { name: "c.txt", content: "gamma ".repeat(9) };
const rowsOf = (...members) => members.map(({ name, content }) => [name, content]);

/** Zeros lie between the parts. `reads` gets the length of each read. */
function archiveOf(source) {
  const parts = Array.isArray(source) ? source : [[0, source]];
  const size = parts.at(-1)[0] + parts.at(-1)[1].length;
  const reads = [];
  async function read(start, end) {
    if (start < 0 || end > size) throw new Error("a read outside the file");
    reads.push(end - start);
    const result = Buffer.alloc(end - start);
    for (const [at, bytes] of parts) {
      if (at < end && at + bytes.length > start)
        bytes.copy(result, Math.max(0, at - start), Math.max(0, start - at));
    }
    return result;
  }
  return { path: "x.zip", file: { size, time: 0, read }, reads };
}

async function list(archive, members = []) {
  for await (const { names, kinds, sizes, places } of zip.list(archive)) {
    names.forEach((name, i) =>
      members.push({ name, kind: kinds[i], size: sizes[i], place: places.slice(4 * i, 4 * i + 4) }),
    );
  }
  return members;
}

const textOf = (result) =>
  result instanceof BadArchive ? result.message : Buffer.from(result).toString();

async function rows(source) {
  const archive = archiveOf(source);
  const members = await list(archive);
  const results = await zip.readWhole(archive, members);
  return members.map(({ name, kind }, i) => [name, kind === Kind.File ? textOf(results[i]) : kind]);
}

const namesIn = async (members) => (await list(archiveOf(zipOf(members)))).map(({ name }) => name);

async function openOnly(member) {
  const archive = archiveOf(zipOf([member]));
  const [listed] = await list(archive);
  archive.reads.length = 0;
  return { opened: await zip.open(archive, listed), archive, listed };
}

describe("the directory", () => {
  const stub = Buffer.from("#!/bin/sh\n".repeat(20));
  const each = (more) => [A, B, C].map((member) => ({ ...member, ...more }));
  const falseEnd = Buffer.concat([fields([4, 0x06054b50]), Buffer.alloc(30)]);

  test.each([
    ["plain", zipOf([A, { name: "cat/" }, B, C])],
    ["Zip64", zipOf([A, B, C], { zip64: true })],
    ["a long comment", zipOf([A, B, C], { comment: "x".repeat(65535) })],
    ["an end record in the comment", zipOf([A, B, C], { comment: falseEnd })],
    ["data in front", Buffer.concat([stub, zipOf([A, B, C])])],
    ["data in front of Zip64", Buffer.concat([stub, zipOf([A, B, C], { zip64: true })])],
    ["padding behind", Buffer.concat([zipOf([A, B, C]), Buffer.alloc(900)])],
    ["data descriptors", zipOf(each({ flags: 8 }))],
    ["long headers", zipOf(each({ headerExtra: extraField(7, Buffer.alloc(4000)) }))],
    ["offsets past 4 GB", zipParts([A, { ...B, gap: 5e9 }, C], { zip64: true })],
    ["offsets that wrap around", zipParts([A, { ...B, gap: 3e9 }, { ...C, gap: 3e9 }])],
  ])("%s", async (_, source) => {
    expect(await rows(source)).toEqual(rowsOf(A, B, C));
  });

  test("no members, an empty one, and two of one name", async () => {
    expect(await rows(zipOf([]))).toEqual([]);
    const members = [A, { name: "empty", content: "" }, { ...C, name: A.name }];
    expect(await rows(zipOf(members))).toEqual(rowsOf(...members));
  });

  test("more than 65,535 members take a few reads", async () => {
    const member = { name: "n".repeat(30), listed: 70_000 };
    const archive = archiveOf(zipParts([member]));
    expect(await list(archive)).toHaveLength(70_000);
    expect(archive.reads.length).toBeLessThan(6);
  });

  test("a size past 4 GB", async () => {
    const archive = archiveOf(zipOf([{ ...A, size: 5e9 }], { zip64: true }));
    expect((await list(archive))[0].size).toBe(5e9);
  });

  const inner = zipOf([{ name: "in.zip", content: zipOf([A]), method: 0 }, C]);
  test.each([
    [Buffer.alloc(0), /empty/],
    [Buffer.from("<html>404</html>"), /not a zip/],
    [zipOf([A, B]).subarray(0, -30), /cut short/],
    [inner.subarray(0, -30), /cut short/],
    [Buffer.concat([fields([4, 0x08074b50]), randomBytes(99)]), /split zip/],
    [zipOf([{ name: "a", content: randomBytes(9000), listed: 50 }]), /overlap/],
  ])("refusal %#", async (bytes, reason) => {
    const error = await list(archiveOf(bytes)).catch((error) => error);
    expect(error).toBeInstanceOf(BadArchive);
    expect(error.message).toMatch(reason);
  });

  test("a damaged directory gives the members before the damage", async () => {
    const bytes = zipOf([A, B, C]);
    bytes[bytes.lastIndexOf("PK\x01\x02")] = 0;
    const members = [];
    await expect(list(archiveOf(bytes), members)).rejects.toThrow(/list of members is damaged/);
    expect(members.map(({ name }) => name)).toEqual([A.name, B.name]);
  });

  test("no changed byte gives wrong content, or another kind of error", async () => {
    const whole = zipOf([A, B, C], { zip64: true });
    for (let at = 0; at < whole.length; at++) {
      const bytes = Buffer.from(whole);
      bytes[at] ^= 0xff;
      const found = await rows(bytes).catch(
        (error) => void expect(error).toBeInstanceOf(BadArchive),
      );
      for (const [, content] of found ?? []) {
        if (!/^it is /.test(content)) expect([A, B, C].map((m) => m.content)).toContain(content);
      }
    }
  });
});

describe("names", () => {
  test("UTF-8 with and without the flag, backslashes and dots", async () => {
    const stored = ["猫/é.jpg", "a\\b.jpg", "a\\", "/top", "./x/../y"].map((name) => ({ name }));
    const names = await namesIn([{ name: "ñ", flags: 0x800 }, ...stored]);
    expect(names).toEqual(["ñ", "猫/é.jpg", "a/b.jpg", "top", "x/../y"]);
  });

  test("the Unicode path field counts unless it is stale", async () => {
    const field = (of) =>
      extraField(0x7075, Buffer.concat([fields([1, 1], [4, crc32(of)]), Buffer.from("猫")]));
    const members = ["a", "b"].map((name) => ({ name, extra: field("a") }));
    expect(await namesIn(members)).toEqual(["猫", "b"]);
  });

  test.each([
    ["cp437", "März/Ärger.txt|très.txt", "4d84727a2f8e726765722e747874 74728a732e747874"],
    ["cp850", "São Paulo.jpg|Ação.jpg", "53c66f205061756c6f2e6a7067 4187c66f2e6a7067"],
    ["cp866", "Фото/кот.jpg|Отчёт 1.doc", "94aee2ae2faaaee22e6a7067 8ee2e7f1e220312e646f63"],
    ["cp932", "写真/表.jpg|ソフト.txt", "8eca905e2f955c2e6a7067 835c837483672e747874"],
    ["cp932", "猫/1.jpg|犬/1.jpg", "944c2f312e6a7067 8ca22f312e6a7067"],
    [
      "gbk",
      "图片/猫.jpg|说明.txt|模型.bin",
      "cdbcc6ac2fc3a82e6a7067 cbb5c3f72e747874 c4a3d0cd2e62696e",
    ],
    ["gbk", "猫/1.jpg|狗/1.jpg", "c3a82f312e6a7067 b9b72f312e6a7067"],
    ["cp949", "사진/고양이.jpg|강아지.jpg", "bbe7c1f82fb0edbee7c0cc2e6a7067 b0adbec6c1f62e6a7067"],
    ["big5", "圖片/貓.jpg|說明.txt", "b9cfa4f92fbfdf2e6a7067 bba1a9fa2e747874"],
  ])("%s: %s", async (_, names, stored) => {
    const members = stored.split(" ").map((hex) => ({ name: Buffer.from(hex, "hex") }));
    expect(await namesIn(members)).toEqual(names.split("|"));
  });
});

test("a link has the bytes of the member that it leads to", async () => {
  const targets = {
    "cat/up": "../a.txt",
    chain: "dir/up",
    dir: "cat",
    out: "../a.txt",
    loop: "loop",
  };
  const links = Object.entries(targets).map(([name, content]) => ({
    name,
    content,
    mode: 0o120777,
  }));
  expect(await rows(zipOf([...links, A]))).toEqual([
    ["cat/up", A.content],
    ["chain", A.content],
    ["dir", Kind.Special],
    ["out", Kind.BrokenLink],
    ["loop", Kind.BrokenLink],
    [A.name, A.content],
  ]);
});

describe("whole members", () => {
  const large = Buffer.alloc(6 << 20, "large");

  test.each([
    [{ flags: 1 }, /password/],
    [{ method: 14 }, /LZMA/],
    [{ method: 77 }, /method 77/],
    [{ checksum: 1 }, /checksum/],
    [{ checksum: 1, method: 0 }, /checksum/],
    [{ checksum: 1, content: large }, /checksum/],
    [{ size: 3 }, /size/],
    [{ size: 99 }, /size/],
    [{ size: 2e9 }, /size/],
    [{ size: 10, content: large }, /size/],
    [{ size: 5 << 20, content: large }, /size/],
    [{ stored: Buffer.alloc(9, 0xff) }, /inflated/],
    [{ stored: Buffer.alloc(9, 0xff), method: 9 }, /inflated/],
  ])("a fault concerns one member: %#", async (fault, reason) => {
    const found = await rows(zipOf([A, { ...A, name: "bad", ...fault }, C]));
    expect(found).toEqual([...rowsOf(A), ["bad", expect.stringMatching(reason)], ...rowsOf(C)]);
  });

  test("neighbours share a read in any order, and lie in the scratch", async () => {
    const written = Array.from({ length: 500 }, (_, i) => ({ name: `${i}`, content: `is ${i}` }));
    const archive = archiveOf(zipOf(written));
    const members = (await list(archive)).reverse();
    archive.reads.length = 0;
    const scratch = new Uint8Array(8000);
    const results = await zip.readWhole(archive, members, scratch);
    expect(results.map(textOf)).toEqual(members.map(({ name }) => `is ${name}`));
    expect(results.every(({ buffer }) => buffer === scratch.buffer)).toBe(true);
    expect(archive.reads).toHaveLength(1);
  });

  test("a failure of the storage is not called damage", async () => {
    const { archive, listed } = await openOnly({ name: "a", content: large });
    const { read } = archive.file;
    const failure = new Error("no connection");
    archive.file.read = (start, end) => (start ? Promise.reject(failure) : read(start, end));
    await expect(zip.readWhole(archive, [listed])).rejects.toBe(failure);
  });
});

describe("Deflate64", () => {
  test("a match from more than 32 kB back, as 7-Zip packs it", async () => {
    const lines = Array.from({ length: 40 }, (_, i) => `line ${(i * i) % 97} of ${i % 7}\n`).join(
      "",
    );
    const content = lines + "a".repeat(40_000) + lines + "z".repeat(70_000);
    const stored = Buffer.from(
      "5N67acRAFIbR3FWoBM1TUjkObDAYO3f1Rjsb/C0s50R3EPoYbgXz/fXzse3b7+e2vz3mcs9lzf2e65qve25rLvM+9HWo4z6MdWiPL/P5+xXd2SN8lii3KNce5X5E+ahRrhFueeNZ88ojyq1F+dijXLI8WqSvmcvomS6R7pm+eqTHHukztzGiXI8on2eUR89F1yifV5RnyX1kupRMz0jPudLvPB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwe7xXwD8jTH5D3x+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDzef3lwSAAAAAAg6P9rV5gAHo/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Hm8W",
      "base64",
    );
    expect(await rows(zipOf([{ name: "a", content, stored, method: 9 }]))).toEqual([
      ["a", content],
    ]);
  });

  test("a match of 65,538 bytes", async () => {
    // A last fixed block: "a", length code 285 with 16 ones, distance 1, the end.
    const bits = ["110", "10010001", "11000101", "1".repeat(16), "00000", "0000000"].join("");
    const bytes = bits.match(/.{1,8}/g).map((byte) => parseInt([...byte].reverse().join(""), 2));
    const member = {
      name: "a",
      content: "a".repeat(65_539),
      stored: Buffer.from(bytes),
      method: 9,
    };
    expect(await rows(zipOf([member]))).toEqual(rowsOf(member));
  });

  // Deflate without a match of 258 bytes is Deflate64 too.
  test.each([0, 6])("a long stream of level %i", async (level) => {
    const content = randomBytes(400_000).toString("hex");
    const member = { name: "a", content, stored: deflateRawSync(content, { level }), method: 9 };
    expect(await rows(zipOf([member]))).toEqual(rowsOf(member));
  });
});

describe.each([0, 8])("ranges with method %i", (method) => {
  const content = Buffer.alloc(20 << 20, randomBytes(9973));
  const stored = method ? deflateRawSync(content, { level: 1 }) : content;
  const member = { name: "a", content, stored, method };

  async function readInOrder(opened) {
    for (let at = 0; at < content.length; at += 1 << 20) await opened.read(at, at + (1 << 20));
  }

  test("in any order, and at once", async () => {
    const { opened } = await openOnly(member);
    const starts = [5, content.length - 300_000, 0, 9e6, 8e6];
    const results = await Promise.all(starts.map((at) => opened.read(at, at + 300_000)));
    for (const [i, at] of starts.entries())
      expect(content.subarray(at, at + 300_000).equals(results[i])).toBe(true);
    await expect(opened.read(0, content.length + 1)).rejects.toThrow(/outside/);
    opened.close();
  });

  test("in order, each byte is read once", async () => {
    const { opened, archive } = await openOnly(member);
    await readInOrder(opened);
    await opened.confirmUnchanged();
    expect(archive.reads.reduce((sum, length) => sum + length)).toBe(30 + stored.length);
  });

  test("a wrong checksum shows at the end", async () => {
    const { opened } = await openOnly({ ...member, checksum: 1 });
    await readInOrder(opened);
    await expect(opened.confirmUnchanged()).rejects.toThrow(/checksum/);
  });
});
