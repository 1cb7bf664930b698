// Spark makes a Delta table, we write to it, and Spark and delta-rs go on from there.
import fs from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { field } from "../../src/core/table/types";
import { cli, cliOutput } from "../support/cli.mjs";
import { dropCommitsBefore } from "../support/deltaLog.mjs";
import { filesIn, layOut, temporaryFolder } from "../support/files.mjs";
import { parquetFile } from "../support/parquet.mjs";
import { usePeers } from "./support/peers.mjs";

const peer = usePeers({ delta: true, modules: ["delta_writing"] });
beforeAll(() => peer("delta_hurry", {}));
const sql = (path, ...statements) => peer("delta_sql", { path, statements });
const newPath = () => `${temporaryFolder()}/t`;
const exportArguments = (source, path, mode, ...flags) => [
  ...["export", source, "--to", path, "--as", "delta", "--mode", mode, ...flags],
  ...(source.endsWith(".parquet") ? ["--format", "parquet"] : []),
];
const write = (...args) => cliOutput(exportArguments(...args));

/** Each file is known by its length. */
const filesOf = (...lengths) =>
  layOut(Object.fromEntries(lengths.map((n) => [`k=a ${n % 2}/${n}`, "x".repeat(n)])));
const view = (folder) =>
  `CREATE OR REPLACE TEMP VIEW files USING binaryFile OPTIONS (path '${folder}')`;
const create = (clauses, properties) =>
  `CREATE TABLE $T USING delta ${clauses} TBLPROPERTIES (${properties}) AS SELECT /*+ COALESCE(1) */ * FROM files`;
const lengthsIn = async (path, where = "true") =>
  (await sql(path, `SELECT length FROM $T WHERE ${where} ORDER BY length`)).flat();
const lengthsInDeltaRs = async (path) =>
  (await peer("delta_rs_sql", { path, statement: "SELECT length FROM t ORDER BY length" })).flat();

/** Leaves readers nothing but our checkpoint to start from. */
async function keepOnlyCheckpoint(path, version) {
  const hint = JSON.parse(fs.readFileSync(`${path}/_delta_log/_last_checkpoint`, "utf8"));
  expect(hint.version).toBe(version);
  dropCommitsBefore(path, version);
  await peer("delta_forget", {});
}

describe("tables with features", () => {
  test("deletion vectors, row tracking, commit timestamps, clustering, mapped names, and protected V2 checkpoints", async () => {
    const [path, files] = [newPath(), filesOf(1, 2, 3)];
    const properties = `delta.enableDeletionVectors = true, delta.enableRowTracking = true,
      delta.enableInCommitTimestamps = true, delta.columnMapping.mode = 'name',
      delta.feature.checkpointProtection = 'supported',
      delta.checkpointPolicy = 'v2', delta.checkpointInterval = 3, delta.dataSkippingNumIndexedCols = 3`;
    await sql(
      path,
      view(files),
      create("CLUSTER BY (length)", properties),
      "DELETE FROM $T WHERE length = 2",
    );
    await write(filesOf(4, 5), path, "append");
    await write(filesOf(6), path, "append");
    await keepOnlyCheckpoint(path, 3);
    expect(await lengthsInDeltaRs(path)).toEqual([1, 3, 4, 5, 6]);
    expect(await write(files, path, "append", "--only-new")).toMatch(/Wrote 1 row.*2 were already/);

    const tracked =
      "SELECT length, _metadata.row_id, _metadata.row_commit_version FROM $T ORDER BY 1";
    const before = await sql(path, tracked);
    expect(before.map(([length, , version]) => [length, version])).toEqual([
      [1, 0],
      [2, 4],
      [3, 0],
      [4, 2],
      [5, 2],
      [6, 3],
    ]);
    expect(before.map(([, id]) => id).sort()).toEqual([0, 2, 3, 4, 5, 6]);
    const after = await sql(
      path,
      "UPDATE $T SET length = 7 WHERE length = 6",
      "OPTIMIZE $T",
      "DELETE FROM $T WHERE length = 1",
      tracked,
    );
    expect(after).toEqual([...before.slice(1, -1), [7, before.at(-1)[1], 5]]);

    await write(filesOf(8), path, "overwrite");
    expect(await lengthsIn(path)).toEqual([8]);
    await write(filesOf(9), path, "overwrite", "--overwrite-schema", "--select", "content,length");
    expect(await sql(path, "OPTIMIZE $T", "SELECT string(content), length FROM $T")).toEqual([
      ["x".repeat(9), 9],
    ]);
  });

  test("columns mapped by id, renamed, nested and partitioned", async () => {
    const path = newPath();
    await sql(
      path,
      `CREATE TABLE $T (id long, old string, s struct<a: int, b: array<struct<c: string>>, extra: date>)
        USING delta PARTITIONED BY (old) TBLPROPERTIES (delta.columnMapping.mode = 'id')`,
      "ALTER TABLE $T RENAME COLUMN old TO `new name`",
    );
    const struct = (...fields) => ({ kind: "struct", fields });
    const list = { kind: "array", element: struct(field("c", "string")) };
    const fields = [
      field("s", struct(field("B", list), field("a", "integer"))),
      field("new name", "string"),
      field("id", "long"),
    ];
    await write(
      await parquetFile(fields, [
        [[[["c"]], 5], null],
        ["p", "p"],
        [1, 2],
      ]),
      path,
      "append",
    );
    await write(await parquetFile([field("id", "long")], [[3]]), path, "append");
    const select = "SELECT id, `new name`, s.a, s.b[0].c, s.extra FROM $T";
    expect(await sql(path, `${select} WHERE s.a = 5 AND \`new name\` = 'p'`)).toEqual([
      [1, "p", 5, "c", null],
    ]);
    expect(
      await sql(
        path,
        "UPDATE $T SET `new name` = 'p' WHERE id = 3",
        "OPTIMIZE $T",
        `${select} ORDER BY id`,
      ),
    ).toEqual([
      [1, "p", 5, "c", null],
      [2, "p", null, null, null],
      [3, "p", null, null, null],
    ]);
  });

  test("our checkpoint replaces Spark's hint, and keeps its transactions and removed files", async () => {
    const path = newPath();
    const source = `${temporaryFolder()}/t.parquet`;
    await cliOutput(["export", filesOf(1), "--to", source]);
    await sql(path, view(filesOf(9)), create("PARTITIONED BY (k)", "delta.checkpointInterval = 2"));
    const once = { path, source, options: { txnAppId: "job", txnVersion: "7" } };
    await peer("delta_append", once);
    await sql(path, "DELETE FROM $T WHERE length = 9");
    for (const length of [2, 3]) await write(filesOf(length), path, "append");
    await keepOnlyCheckpoint(path, 4);
    await peer("delta_append", once);
    expect(await lengthsIn(path)).toEqual([1, 2, 3]);
    const checkpoint = `parquet.\`${path}/_delta_log/${"4".padStart(20, "0")}.checkpoint.parquet\``;
    expect(await sql(path, `SELECT count(add), count(remove) FROM ${checkpoint}`)).toEqual([
      [3, 1],
    ]);
    expect(await peer("delta_rs_maintain", { path, app: "job" })).toBe(7);
    expect(await lengthsInDeltaRs(path)).toEqual([2, 3, 101]);
  });

  test("a copy of a table takes none of its features' metadata along", async () => {
    const [from, to] = [newPath(), newPath()];
    await sql(
      from,
      `CREATE TABLE $T (id long, n int DEFAULT 4) USING delta
        TBLPROPERTIES (delta.columnMapping.mode = 'name', delta.feature.allowColumnDefaults = 'supported')`,
    );
    await write(
      await parquetFile([field("id", "long"), field("n", "integer")], [[1], [2]]),
      from,
      "append",
    );
    await write(from, to, "error", "--format", "delta");
    expect(await sql(to, "INSERT INTO $T (id) VALUES (3)", "SELECT * FROM $T ORDER BY id")).toEqual(
      [
        [1, 2],
        [3, null],
      ],
    );
  });
});

test("we take and refuse the rows that Spark does", async () => {
  const path = newPath();
  await sql(
    path,
    `CREATE TABLE $T (id long NOT NULL, v varchar(2), c char(2), s struct<n: int NOT NULL>,
      m map<string, array<varchar(1)>>, caption string, extra variant) USING delta`,
  );
  const texts = { kind: "array", element: { kind: "string" } };
  const fields = [
    field("id", "long"),
    field("v", "string"),
    field("c", "string"),
    field("s", { kind: "struct", fields: [field("n", "integer")] }),
    field("m", { kind: "map", key: { kind: "string" }, value: texts }),
  ];
  const good = { id: 1, v: "😀😀", c: "a", s: [1], m: [["long key", ["x"]]] };
  const changes = [
    {},
    { id: null },
    { s: null },
    { v: "abc" },
    { v: "ab " },
    { c: "abc" },
    { m: [["k", ["xy"]]] },
  ];
  for (const change of changes) {
    const row = Object.values({ ...good, ...change });
    const source = await parquetFile(
      fields,
      row.map((value) => [value]),
    );
    const before = filesIn(path);
    const { err, status } = await cli(exportArguments(source, path, "append"));
    if (status) expect(filesIn(path)).toEqual(before);
    const ours = status ? /\[(\w+)\]/.exec(err)[1] : null;
    expect.soft(ours, JSON.stringify(change)).toBe(await peer("delta_append", { path, source }));
  }
  expect(await sql(path, "SELECT v, c, caption, extra IS NULL FROM $T")).toEqual(
    Array(2).fill(["😀😀", "a ", null, true]),
  );
});

test("statistics let readers skip files, and never a row", async () => {
  const long = "p".repeat(127);
  // Three files of two rows each.
  const columns = {
    text: [
      "string",
      [`${long}😀z`, `${long}\uFFFFz`],
      ["", null],
      [`${long}\u{10FFFF}z`, `${long}\uD7FFz`],
    ],
    big: [
      "long",
      [2n ** 63n - 1n, 2n ** 53n + 1n],
      [-(2n ** 63n), -(2n ** 53n) - 1n],
      [null, null],
    ],
    real: ["double", [-Infinity, 1], [-0, 1e-320], [1e21, Infinity]],
    small: ["float", [Math.fround(0.1), Math.fround(0.7)], [-0, -0], [2 ** 127, null]],
    exact: [
      { kind: "decimal", precision: 38, scale: 18 },
      [10n ** 38n - 1n, 10n ** 37n + 1n],
      [-1, 1],
      [null, 10n ** 18n + 1n],
    ],
    day: ["date", [-719162, -141428], [0, 1], [2932896, null]],
    time: ["timestamp", [-1001, -1], [1, 1999], [1_700_000_000_000_001, 253402300799998999n]],
    wall: ["timestamp_ntz", [-1001, -1], [1, 1999], [null, 1_700_000_000_000_001]],
    flag: ["boolean", [true, true], [false, true], [null, false]],
    s: [{ kind: "struct", fields: [field("n", "short")] }, [[1], null], [[null], [-5]], [[7], [8]]],
  };
  const fields = [
    field("id", "long"),
    ...Object.entries(columns).map(([name, [type]]) => field(name, type)),
  ];
  const path = newPath();
  for (const file of [0, 1, 2]) {
    const values = Object.values(columns).map((column) => column[file + 1]);
    await write(await parquetFile(fields, [[2 * file, 2 * file + 1], ...values]), path, "append");
  }
  // No bounds can hold NaN, or the last moment of the year 9999 once it is rounded up.
  const odd = [field("id", "long"), field("real", "double"), field("time", "timestamp")];
  await write(
    await parquetFile(odd, [
      [6, 7],
      [NaN, 2],
      [5, 5],
    ]),
    path,
    "append",
  );
  await write(await parquetFile(odd, [[8], [3], [253402300799999999n]]), path, "append");

  const names = Object.keys(columns).map((name) => (name === "s" ? "s.n" : name));
  expect(await peer("delta_rs_lost", { path, columns: names })).toEqual([]);
  const lookups = {
    text: [0, 2, 4, 5],
    big: [1, 3, 4],
    real: [0, 3, 5, 6],
    small: [0, 1, 2],
    exact: [1, 5],
    day: [0, 4],
    time: [0, 3, 8],
    wall: [1, 3],
    "s.n": [1, 3],
  };
  for (const [column, ids] of Object.entries(lookups)) {
    const answers = await peer("delta_skipping", { path, column, ids });
    expect(
      answers.filter(({ found }) => found),
      column,
    ).toHaveLength(ids.length);
    expect(Math.min(...answers.map(({ files }) => files)), column).toBeLessThan(5);
  }
});

test("delta-rs loses no row of a table that has more columns than statistics", async () => {
  const pair = { kind: "struct", fields: [field("a", "long"), field("b", "long")] };
  const numbers = Array.from({ length: 36 }, (_, i) => field(`n${i}`, "long"));
  const list = { kind: "array", element: { kind: "long" } };
  const fields = [
    field("id", "long"),
    field("list", list),
    field("bytes", "binary"),
    field("pair", pair),
    ...numbers,
  ];
  const row = [1, [1], Uint8Array.of(1), [1, 2], ...numbers.map((_, i) => i)];
  const path = newPath();
  await write(
    await parquetFile(
      fields,
      row.map((value) => [value]),
    ),
    path,
    "error",
  );
  const columns = ["bytes", "pair.b", ...numbers.map(({ name }) => name)];
  expect(await peer("delta_rs_lost", { path, columns })).toEqual([]);
});
