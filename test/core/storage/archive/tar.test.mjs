import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { tar } from "../../../../src/core/storage/archive/formats/tar";
import { Kind } from "../../../../src/core/storage/port/storage";
import { END, archiveOf, entry, list, pax, tarOf, unpack } from "./tarFiles.mjs";

const soft = (name, link) => entry(name, "", { type: "2", link });
const hard = (name, link) => entry(name, "", { type: "1", link });

describe.each([
  ["a plain tar", (bytes) => bytes],
  ["a gzipped tar", gzipSync],
])("%s", (_, wrap) => {
  async function rowsOf(...entries) {
    const { rows, damage } = await unpack(wrap(tarOf(...entries)));
    expect(damage).toBeUndefined();
    return rows.map((row) => row.join("="));
  }

  test("gives files in its own order, and no folders", async () => {
    const folders = [entry("./", "", { type: "5" }), entry("old/", "", { type: "\0" })];
    const files = [entry("./b", "1"), entry("/abs/a", "2"), entry("b", "3"), entry("../up")];
    expect(await rowsOf(folders, files)).toEqual(["b=1", "abs/a=2", "b=3", "../up="]);
    expect(await rowsOf()).toEqual([]);
  });

  test("reads each dialect's names and sizes", async () => {
    const long = "é".repeat(200);
    const rows = await rowsOf(
      pax({ comment: "a commit" }, "g"),
      entry("name", "1", { fields: { 345: "pre/fix" } }),
      entry("gnu", "2", { fields: { 257: "ustar  \0", 345: "14000000000" } }),
      entry("v7", "3", { type: "\0", fields: { 124: "         1 ", 257: Buffer.alloc(8) } }),
      entry("././@LongLink", `${long}\0`, { type: "L" }),
      entry("short", "4"),
      entry("././@LongLink", `${long}\0`, { type: "K" }),
      hard("gnu link", "short"),
      pax({ comment: "\n9 size=9\n", path: "a=b\nc", size: 1 }),
      entry("short", "5", { fields: { 124: "00000000000" } }),
      pax({ linkpath: long }),
      soft("pax link", "short"),
      entry("binary", "6", { fields: { 124: [0x80, ...Buffer.alloc(10), 1] } }),
      entry(Buffer.from("café", "latin1"), "7"),
    );
    const links = ["gnu link=4", "a=b\nc=5", "pax link=4"];
    const names = ["pre/fix/name=1", "gnu=2", "v7=3", `${long}=4`];
    expect(rows).toEqual([...names, ...links, "binary=6", "café=7"]);
  });

  test("gives a link its target's bytes", async () => {
    const rows = await rowsOf(
      soft("early", "d/chain"),
      entry("d/a", "old"),
      hard("d/hard", "./d/a"),
      soft("d/chain", "../d/./hard"),
      entry("d/a", "new"),
      soft("folder", "d"),
      soft("through", "folder/a"),
    );
    const inOrder = ["d/a=old", "d/hard=old", "d/chain=old", "d/a=new", "through=new"];
    expect(rows).toEqual([...inOrder, "early=old", `folder=${Kind.Special}`]);
  });

  test("marks links that lead nowhere, and devices", async () => {
    const broken = [soft("p", "none"), soft("q", "/a"), soft("r", "../a"), soft("s", "s")];
    const rows = await rowsOf(entry("a", "1"), entry("pipe", "", { type: "6" }), broken);
    const expected = [..."pqrs"].map((name) => `${name}=${Kind.BrokenLink}`);
    expect(rows).toEqual(["a=1", `pipe=${Kind.Special}`, ...expected]);
  });

  test("lists a sparse member, and says why it cannot be read", async () => {
    const rows = await rowsOf(
      entry("gnu", "", { type: "S", fields: { 482: [1], 483: "00000001000" } }),
      Buffer.alloc(512, "0").fill(0, 504),
      pax({ "GNU.sparse.name": "pax", "GNU.sparse.realsize": 9000 }),
      entry("GNUSparseFile.0/pax", "map"),
      entry("after", "1"),
    );
    expect(rows.join()).toMatch(/^gnu=it is a sparse.*,pax=it is a sparse.*,after=1$/);
  });

  const second = entry("b", "b".repeat(600));
  test.each([
    ["a cut between members", [], /may be cut short/],
    ["a cut header", [second.subarray(0, 100)], /cut short/],
    ["a cut member", [second.subarray(0, 700)], /cut short, within b/],
    ["a cut after a pax header", [pax({ path: "b" })], /cut short/],
    ["a wrong checksum", [Buffer.from(second).fill("c", 0, 1), END], /byte 1024 is damaged/],
    ["a wiped header", [Buffer.from(second).fill(0, 0, 512), END], /byte 1024 is damaged/],
    ["a negative size", [entry("b", "", { fields: { 124: "-1" } }), END], /damaged/],
    ["a bad pax header", [entry("p", "0 path=b\n", { type: "x" }), second, END], /pax/],
    ["a huge pax header", [entry("p", "", { type: "x", fields: { 124: "777777777" } })], /16 MB/],
    ["a huge name", [pax({ path: "n".repeat(4097) }), second, END], /longer than 4096/],
  ])("gives the members before %s", async (_, rest, reason) => {
    const { rows, damage } = await unpack(wrap(Buffer.concat([entry("a", "1"), ...rest])));
    expect(rows).toEqual([["a", "1"]]);
    expect(damage).toMatch(reason);
  });

  test("reads ranges of a member, and nothing beside it", async () => {
    const archive = archiveOf(wrap(tarOf(entry("a", "0123456789"))));
    const file = await tar.open(archive, (await list(archive)).members[0]);
    expect(Buffer.from(await file.read(3, 6)).toString()).toBe("345");
    await expect(file.read(3, 11)).rejects.toThrow(/outside/);
  });

  test("reads a large member and its links into one scratch", async () => {
    const content = Buffer.alloc(2_500_000, "0123456");
    const archive = archiveOf(wrap(tarOf(entry("a", content), entry("z", "z"), hard("b", "a"))));
    const { members } = await list(archive);
    const [a, z, b] = await tar.readWhole(archive, members, new Uint8Array(5_000_001));
    expect([content.equals(a), [...z], content.equals(b)]).toEqual([true, [122], true]);
  });
});

test.each([
  ["", /empty/],
  ["<html>Not found</html>", /does not start as a tar/],
  [gzipSync("a,b\n".repeat(500)), /does not start as a tar/],
  ["BZh91AY&SY", /bzip2/],
])("says what a file is that is no tar (%#)", async (content, reason) => {
  expect((await unpack(Buffer.from(content))).damage).toMatch(reason);
});

describe.each([false, true])("seeking (remote: %s)", (remote) => {
  const many = (count, size) =>
    tarOf(Array.from({ length: count }, (_, i) => entry(`${i}`, Buffer.alloc(size))));

  test("jumps over large members", async () => {
    const archive = archiveOf(many(10, 2 << 20), { remote });
    expect((await list(archive)).members).toHaveLength(10);
    expect(archive.bytesRead).toBeLessThan(archive.file.size / 100);
  });

  test("lets small members share reads", async () => {
    const archive = archiveOf(many(3000, 100), { remote });
    const { members } = await list(archive);
    expect(await tar.readWhole(archive, members)).toHaveLength(3000);
    expect(archive.reads).toBeLessThan(15);
  });
});
