import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { loadQuery } from "../../../src/core/sources/load";
import { CLI, cli, execute } from "../../support/cli.mjs";
import {
  filesIn,
  layOut,
  rowPath,
  sparseFile,
  temporaryFolder,
  text,
} from "../../support/files.mjs";
import { need } from "../../support/system.mjs";

const FAULT = fileURLToPath(new URL("../../support/fault.cjs", import.meta.url));

async function contentsOf(path, format) {
  if (!fs.existsSync(path)) return "";
  return (await (await read.format(format).load(path)).collect())
    .map(({ content }) => text(content))
    .sort()
    .join("");
}

const SCENARIOS = [
  { format: "parquet", name: "t.parquet", mode: "overwrite" },
  { format: "parquet", name: "t.parquet", mode: "append" },
  { format: "parquet", name: "t", mode: "error", partitioned: true },
  { format: "parquet", name: "t", mode: "overwrite", partitioned: true },
  { format: "parquet", name: "t", mode: "append", partitioned: true },
  { format: "delta", name: "t", mode: "overwrite", partitioned: true },
].flatMap((scenario) => ["kill", "full"].map((fault) => ({ ...scenario, fault })));

test.concurrent.for(SCENARIOS)(
  "$fault at any step of $mode to $format $name leaves the old rows or the new",
  async ({ format, name, mode, partitioned, fault }, { expect }) => {
    const [earlier, later] = [
      await read.load(layOut(["k=1/a", "k=2/b"])),
      layOut(["k=2/c", "k=3/d"]),
    ];
    const save = (path, mode) =>
      earlier.write
        .format(format)
        .mode(mode)
        .partitionBy(partitioned ? ["k"] : [])
        .save(path);
    const [old, fresh] = [mode === "error" ? "" : "ab", mode === "append" ? "abcd" : "cd"];
    let step = 1;
    for (; ; step++) {
      const parent = temporaryFolder();
      const path = `${parent}/${name}`;
      if (old) await save(path, "error");
      const args = [
        "export",
        later,
        "--to",
        path,
        "--as",
        format,
        "--mode",
        mode,
        ...(partitioned ? ["--partition-by", "k"] : []),
      ];
      const { status, err } = await execute(process.execPath, ["--require", FAULT, CLI, ...args], {
        env: { FAULT: `${fault}:${step}` },
      });
      expect(status ? [old, fresh] : [fresh], `step ${step}`).toContain(
        await contentsOf(path, format),
      );
      if (!err.includes("FAULT")) break;
      // On Windows a killed process ends with 1 too.
      if (status === 1 && fault !== "kill") expect(err).toContain(`${path}: the disk is full`);
      await save(path, "overwrite");
      expect(await contentsOf(path, format)).toBe("ab");
      expect(
        fs.readdirSync(parent, { recursive: true }).filter((file) => file.includes(".binaryfile-")),
        `step ${step}`,
      ).toEqual([]);
    }
    expect(step).toBeGreaterThan(4);
  },
);

test("a real limit on file size is reported, and nothing stays behind", async (context) => {
  need(context, "sizeLimit");
  const [source, parent] = [layOut({ a: Buffer.alloc(2e6) }), temporaryFolder()];
  const { status, err } = await execute("sh", [
    "-c",
    'ulimit -f 500; exec "$@"',
    "sh",
    process.execPath,
    CLI,
    "export",
    source,
    "--to",
    `${parent}/t.parquet`,
  ]);
  expect([status, err, fs.readdirSync(parent)]).toEqual([
    1,
    `Cannot write ${parent}/t.parquet: the file is too large for this disk.\n`,
    [],
  ]);
});

test.each([2, 8])(
  "cancelling %i large files leaves the earlier export, and no more",
  async (count) => {
    const [source, parent] = [temporaryFolder(), temporaryFolder()];
    for (let i = 0; i < count; i++) sparseFile(`${source}/${i}`, 20e6);
    await (await read.load(layOut(["a"]))).write.save(`${parent}/t`);
    const before = filesIn(parent);
    const controller = new AbortController();
    const saving = (await read.load(source)).write
      .mode("overwrite")
      .save(`${parent}/t`, { signal: controller.signal, onProgress: () => controller.abort() });
    await expect(saving).rejects.toMatchObject({ name: "AbortError" });
    expect([filesIn(parent), fs.readdirSync(parent)]).toEqual([before, ["t"]]);
  },
);

test("a file that vanished fails the export by name, or is listed on request", async () => {
  const [source, parent] = [layOut(["a", "b", "c"]), temporaryFolder()];
  const df = await read.load(source);
  fs.rmSync(`${source}/b`);
  await expect(df.write.save(`${parent}/t`)).rejects.toThrow(
    `${rowPath(source)}/b: it no longer exists`,
  );
  expect(fs.readdirSync(parent)).toEqual([]);
  const { skipped } = await df.write.option("skipUnreadable", true).save(`${parent}/t`);
  expect([skipped, await contentsOf(`${parent}/t`, "parquet")]).toEqual([
    [{ path: `${rowPath(source)}/b`, cause: "it no longer exists" }],
    "ac",
  ]);
});

test("a file past 2 GB is refused before anything is written", async () => {
  const [source, parent] = [layOut(["a"]), temporaryFolder()];
  sparseFile(`${source}/huge`, 2 ** 31);
  expect(await cli(["export", source, "--to", `${parent}/t`])).toMatchObject({
    status: 1,
    err: expect.stringMatching(/huge: its 2,147,483,648 bytes are more than the limit of 2 GB/),
  });
  expect(fs.readdirSync(parent)).toEqual([]);
  expect(await cli(["export", source, "--to", `${parent}/t`, "--skip-unreadable"])).toMatchObject({
    status: 0,
    out: expect.stringContaining("Wrote 1 row"),
    err: expect.stringContaining("huge"),
  });
});

test("length and content agree for files that changed size after the listing", async () => {
  const [source, path] = [
    layOut({ a: "1234", b: "1234", c: "1234", d: "1234" }),
    `${temporaryFolder()}/t.parquet`,
  ];
  const df = await read.load(source);
  layOut({ a: "grown a lot", c: "s" }, source);
  await df.write.save(path);
  const rows = await (await read.format("parquet").load(path)).collect();
  expect(rows.map(({ length, content }) => [length, text(content)])).toEqual([
    [11, "grown a lot"],
    [4, "1234"],
    [1, "s"],
    [4, "1234"],
  ]);
});

test("a large file that shrinks while it is streamed gives no row", async () => {
  const source = temporaryFolder();
  sparseFile(`${source}/large`, 20e6);
  const { table } = await loadQuery({ paths: [source], format: "binaryFile", options: {} });
  const { value } = await table
    .batches([{ ...table.schema[3], source: ["content"] }], Uint32Array.of(0), { streaming: true })
    .next();
  const chunks = value.columns[0][0].chunks();
  await chunks.next();
  fs.truncateSync(`${source}/large`, 9e6);
  await expect(chunks.next()).rejects.toThrow(/large: its size changed while it was being read/);
});
