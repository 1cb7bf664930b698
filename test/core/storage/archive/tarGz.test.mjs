import { createHash, randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import * as memory from "../../../../src/core/storage/archive/formats/tar/gzip/memory";
import { tarGz } from "../../../../src/core/storage/archive/formats/tarGz";
import { archiveOf, entry, list, membersIn, tarOf, unpack } from "./tarFiles.mjs";

const MB = 1 << 20;
const hashOf = (bytes) => createHash("sha1").update(bytes).digest("hex");

// More than the pages that are kept. Each member repeats itself, so a wrong window would show.
const contents = Array.from({ length: 160 }, () => Buffer.alloc(250_000, randomBytes(25_000)));
const hashes = contents.map(hashOf);
const plain = tarOf(contents.map((content, i) => entry(`${i}`, content)));
const large = gzipSync(plain);
const { members } = await list(archiveOf(plain));
// As another thread has them: with no memory of the listing.
const listed = (await list(archiveOf(large))).members;

async function hashByRanges(archive, member) {
  const file = await tarGz.open(archive, member);
  return hashOf(Buffer.concat([await file.read(0, 999), await file.read(999, member.size)]));
}

async function fourAtOnce(count, task) {
  let next = 0;
  const work = async () => {
    while (next < count) await task(next++);
  };
  await Promise.all([work(), work(), work(), work()]);
}

test("batches in order inflate it once", async () => {
  const archive = archiveOf(large);
  await fourAtOnce(16, async (batch) => {
    const range = [batch * 10, batch * 10 + 10];
    const read = await tarGz.readWhole(archive, listed.slice(...range));
    expect(read.map(hashOf)).toEqual(hashes.slice(...range));
  });
  expect(archive.bytesRead).toBe(large.length);
});

test("members opened side by side inflate it once", async () => {
  const archive = archiveOf(large);
  await fourAtOnce(listed.length, async (i) => {
    expect(await hashByRanges(archive, listed[i ^ 3])).toBe(hashes[i ^ 3]);
  });
  expect(archive.bytesRead).toBe(large.length);
});

test("after a listing for browsing, any member costs a read or two", async () => {
  const archive = Object.assign(archiveOf(large), { isBrowsed: true });
  await list(archive);
  for (const i of [50, 30, 10, 159, 70, 0]) {
    archive.reads = 0;
    expect(await hashByRanges(archive, listed[i])).toBe(hashes[i]);
    expect(archive.reads).toBeLessThanOrEqual(2);
  }
});

test("reading backwards does not start again for each member", async () => {
  const archive = archiveOf(large);
  for (let i = listed.length - 1; i >= 0; i--)
    expect(hashOf((await tarGz.readWhole(archive, [listed[i]]))[0])).toBe(hashes[i]);
  expect(archive.bytesRead).toBeLessThan(2 * large.length);
});

test("members are given, and can be read, before a large one is inflated", async () => {
  const archive = archiveOf(gzipSync(tarOf(entry("a", "1"), entry("b", plain)), { level: 0 }));
  const batches = tarGz.list(archive);
  const first = membersIn((await batches.next()).value);
  expect(await tarGz.readWhole(archive, first)).toEqual([Uint8Array.from([49])]);
  expect(archive.bytesRead).toBeLessThan(4 * MB);
  expect((await batches.next()).value.names).toEqual(["b"]);
});

test("a failed read is thrown as it is, and the next one works", async () => {
  const archive = archiveOf(large);
  const failing = { ...archive, file: { ...archive.file, read: () => Promise.reject("offline") } };
  await tarGz.readWhole(archive, [listed[0]]);
  await expect(tarGz.readWhole(failing, [listed[150]])).rejects.toBe("offline");
  expect(await hashByRanges(archive, listed[150])).toBe(hashes[150]);
});

test("a cancelled listing stops", async () => {
  const archive = { ...archiveOf(large), signal: AbortSignal.abort() };
  await expect(list(archive)).rejects.toThrow(/abort/);
});

describe.each([false, true])("gzip's own faults (browsed: %s)", (isBrowsed) => {
  const listOf = (bytes) => list({ ...archiveOf(bytes), isBrowsed });
  const small = tarOf(entry("a", "1"), entry("b", "2"));

  test.each([0, 1, 5000])("streams in a row, and %i zeros after them", async (zeros) => {
    const streams = [small.subarray(0, 700), "", small.subarray(700)].map((part) => gzipSync(part));
    const bytes = Buffer.concat([...streams, Buffer.alloc(zeros)]);
    expect(await listOf(bytes)).toMatchObject({ members: [{ name: "a" }, { name: "b" }] });
    expect((await listOf(bytes)).damage).toBeUndefined();
    expect((await unpack(bytes)).rows.join()).toBe("a,1,b,2");
  });

  test("streams that meet where a read and a page end", async () => {
    const stored = (start, end) => gzipSync(plain.subarray(start, end), { level: 0 });
    let split = MB;
    while (stored(0, split).length > MB) split -= stored(0, split).length - MB;
    const streams = [stored(0, split), stored(split, MB), stored(MB)];
    const result = await listOf(Buffer.concat(streams));
    expect([result.members.length, result.damage]).toEqual([members.length, undefined]);
  });

  test("a wrong checksum", async () => {
    const bytes = gzipSync(small);
    bytes[bytes.length - 6] ^= 1;
    expect((await listOf(bytes)).members).toHaveLength(2);
    expect((await listOf(bytes)).damage).toMatch(/checksum/);
  });

  test("a cut in the checksum", async () => {
    expect((await listOf(gzipSync(small).subarray(0, -3))).damage).toMatch(/cut short/);
  });

  test("a cut keeps every whole member", async () => {
    const bytes = gzipSync(plain, { level: 0 }).subarray(0, members[10].place[0] + 5000);
    const result = await listOf(bytes);
    expect(result.damage).toMatch(/cut short/);
    const read = await tarGz.readWhole(archiveOf(bytes), [...result.members, listed[10]]);
    expect(read.pop().code).toBe("BAD_ARCHIVE");
    expect(read.map(hashOf)).toEqual(hashes.slice(0, 10));
  });
});

test("checkpoints move apart to stay within their bound", () => {
  const progress = memory.progressOf(archiveOf(large));
  for (let page = 1; page <= 10_000; page++)
    memory.offerCheckpoint(progress, { page, copy: () => ({ page }) });
  const pages = progress.checkpoints.map(({ page }) => page);
  expect(pages.length).toBeLessThanOrEqual(memory.MOST_CHECKPOINTS);
  expect(Math.max(...pages.map((page, i) => page - (pages[i - 1] ?? 0)))).toBeLessThanOrEqual(32);
});
