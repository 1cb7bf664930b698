import fs from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { parquetMetadata } from "hyparquet";
import { toInt } from "../../../src/core/base/integers";
import { readColumn, readFooter } from "../../../src/core/formats/parquet/reader";
import { read } from "../../../src/core/library";
import { loadQuery } from "../../../src/core/sources/load";
import { parquetTable } from "../../../src/core/sources/parquetTable";
import { createStorages } from "../../../src/core/storage/storages";
import { selectColumns } from "../../../src/core/table/columns";
import { field } from "../../../src/core/table/types";
import { cliOutput } from "../../support/cli.mjs";
import { layOut, temporaryFolder } from "../../support/files.mjs";
import { parquetFile, writeParquet } from "../../support/parquet.mjs";

const long = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(toInt);
const SCALARS = [
  [{ kind: "string" }, fc.string({ unit: "grapheme" })],
  [{ kind: "binary" }, fc.uint8Array({ maxLength: 900, size: "max" })],
  [{ kind: "boolean" }, fc.boolean()],
  [{ kind: "integer" }, fc.integer()],
  [{ kind: "date" }, fc.integer({ min: -1e5, max: 1e5 })],
  [{ kind: "long" }, long],
  [{ kind: "timestamp" }, long],
  [{ kind: "double" }, fc.double()],
  [
    { kind: "decimal", precision: 30, scale: 2 },
    fc.bigInt({ min: -(10n ** 29n), max: 10n ** 29n }).map(toInt),
  ],
];
const TYPES = SCALARS.flatMap(([type, values]) => [
  [type, values],
  [type, fc.option(values)],
  [{ kind: "array", element: type }, fc.option(fc.array(fc.option(values), { maxLength: 3 }))],
  [
    { kind: "struct", fields: [field("a", type), field("b", "integer")] },
    fc.option(fc.tuple(fc.option(values), fc.integer())),
  ],
]);
const plain = (value) =>
  Array.isArray(value)
    ? value.map(plain)
    : value instanceof Uint8Array
      ? Buffer.from(value).toString("hex")
      : value;

function metadataOf(path) {
  return parquetMetadata(new Uint8Array(fs.readFileSync(path)).buffer);
}

test("every type, null and codec comes back as it was written", async () => {
  const [path, storages] = [`${temporaryFolder()}/t.parquet`, createStorages()];
  const columns = fc
    .constantFrom(...TYPES)
    .chain(([type, values]) =>
      fc.tuple(fc.constant(type), fc.array(values, { minLength: 1, maxLength: 30 })),
    );
  await fc.assert(
    fc.asyncProperty(
      columns,
      fc.constantFrom("none", "snappy", "gzip"),
      async ([type, values], compression) => {
        await writeParquet(path, [field("c", type)], [[values]], compression);
        const found = await readColumn(storages, await readFooter(storages, path), 0, ["c"]);
        expect(found.type).toMatchObject(type);
        expect(plain(found.values)).toEqual(plain(values));
      },
    ),
    { numRuns: 400 },
  );
});

test("small columns have bounds in UTF-8 order, and bytes have none", async () => {
  const path = `${temporaryFolder()}/t.parquet`;
  const fields = [field("s", "string"), field("n", "long"), field("b", "binary")];
  await writeParquet(path, fields, [
    [["😀", null, "\uFF5E", "b"], [10, -2, 9, 100], Array(4).fill(Uint8Array.of(1))],
  ]);
  expect(
    metadataOf(path).row_groups[0].columns.map(({ meta_data }) => meta_data.statistics),
  ).toMatchObject([
    { min_value: "b", max_value: "😀", null_count: 1n },
    { min_value: -2n, max_value: 100n, null_count: 0n },
    undefined,
  ]);
});

test("row groups are bounded in bytes, and an image column is annotated", async () => {
  const source = layOut(
    Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`${i}.png`, Buffer.alloc(3e6, i)])),
  );
  const path = `${temporaryFolder()}/t.parquet`;
  await (await read.load(source)).write.parquet(path);
  expect(metadataOf(path).row_groups.map(({ num_rows }) => Number(num_rows))).toEqual([5, 5, 2]);
  expect((await read.format("parquet").load(path)).schema[3].metadata).toEqual({
    "spark.contentAnnotation": '{"mimeType":"image/*"}',
  });
});

test("reading a row reads only its own row group and columns", async () => {
  const path = `${temporaryFolder()}/t.parquet`;
  const group = (n) => [[n], [new Uint8Array(200_000)]];
  await writeParquet(
    path,
    [field("n", "integer"), field("b", "binary")],
    [1, 2, 3, 4, 5].map(group),
  );
  const loaded = await loadQuery({ paths: [path], format: "parquet", options: {} });
  const storage = await loaded.storages(path);
  let bytesRead = 0;
  const open = async (name) => {
    const file = await storage.open(name);
    return { ...file, read: (start, end) => ((bytesRead += end - start), file.read(start, end)) };
  };
  const footer = await readFooter(loaded.storages, path);
  const table = parquetTable(loaded.table.files, [footer], footer.fields, {
    ...loaded,
    storages: async () => ({ ...storage, open }),
  });
  const readRow = (name) => table.batches(selectColumns(table, [name]), Uint32Array.of(3)).next();
  expect((await readRow("n")).value.columns).toEqual([[4]]);
  expect(bytesRead).toBeLessThan(1000);
  await readRow("b");
  expect(Math.round(bytesRead / 200_000)).toBe(1);
});

test("a file that is not Parquet is refused by name", async () => {
  const root = layOut(["x.parquet"]);
  await expect(read.format("parquet").load(root)).rejects.toThrow(
    `${root}/x.parquet is not a Parquet file`,
  );
});

const rowsOf = async (path) => (await read.format("parquet").load(path)).collect();

test("columns that differ only in case are both kept", async () => {
  const df = await read
    .format("parquet")
    .load(await parquetFile([field("A", "integer"), field("a", "integer")], [[1], [3]]));
  expect([await df.collect(), await df.select("a").where("a=3").collect()]).toEqual([
    [{ A: 1, a: 3 }],
    [{ a: 3 }],
  ]);
});

test("a column that is all null in the first file has its type from a later one", async () => {
  const folder = temporaryFolder();
  await writeParquet(`${folder}/1.parquet`, [field("c", "void")], [[[null]]]);
  await writeParquet(`${folder}/2.parquet`, [field("c", "string")], [[["x"]]]);
  expect(await rowsOf(folder)).toEqual([{ c: null }, { c: "x" }]);
});

test("the furthest dates and times are printed, in any zone", async () => {
  const path = await parquetFile(
    [field("d", "date"), field("t", "timestamp")],
    [
      [2 ** 31 - 1, -(2 ** 31)],
      [2n ** 63n - 1n, -(2n ** 63n)],
    ],
  );
  const out = await cliOutput(["show", path, "--format", "parquet", "--truncate", "0"], {
    env: { TZ: "Asia/Tokyo" },
  });
  expect(out).toMatch(
    /\+5881580-07-11\|\+294247-01-10 04:00:54[^]*-5877641-06-23\|-290308-12-21 19:59:05/,
  );
});

test("partitions that share row groups are written in one pass over them", async () => {
  const ids = (group) => Array.from({ length: 500 }, (_, i) => group * 500 + i);
  const groups = [0, 1, 2].map((group) => [
    ids(group),
    ids(group).map((id) => id % 250),
    ids(group).map((id) => Buffer.from(`${id}`)),
  ]);
  const source = await parquetFile(
    [field("id", "integer"), field("k", "integer"), field("b", "binary")],
    ...groups,
  );
  const [df, path] = [await read.format("parquet").load(source), `${temporaryFolder()}/t`];
  const open = vi.spyOn(fs, "openSync");
  await df.where("id>0").write.partitionBy("k").save(path);
  const opened = open.mock.calls.filter(([file]) => file === source).length;
  open.mockRestore();
  // In each of three row groups: the filter's column, the key, and two columns in two passes of up to 200 parts.
  expect(opened).toBe(3 * (2 + 2 * 2));
  expect((await rowsOf(path)).sort((a, b) => a.id - b.id)).toEqual((await df.collect()).slice(1));
});
