import fs from "node:fs";
import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readSnapshot } from "../../../src/core/formats/delta/log";
import { read } from "../../../src/core/library";
import { createStorages } from "../../../src/core/storage/storages";
import { field } from "../../../src/core/table/types";
import {
  add,
  definition,
  deltaTable,
  digits,
  ID,
  idsOf,
  loadDelta,
  writeLog,
} from "../../support/handmadeDelta.mjs";
import { rowPath, temporaryFolder } from "../../support/files.mjs";
import { openSession } from "../../support/session.mjs";

const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);
const threeCommits = (first = definition()) =>
  deltaTable({ a: [[[0]]], b: [[[1]]], c: [[[2]]] }, [
    [...first, add("a")],
    [add("b")],
    [add("c"), { remove: { path: "a" } }],
  ]);
const commitOf = (table, version) => `${table}/_delta_log/${digits(version)}.json`;

describe("deletion vectors", () => {
  // The protocol's examples: rows 3, 4, 7, 11, 18 and 29, and a file's name.
  const INLINE = "wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L";
  const RELATIVE = "ab^-aqEH.-t@S}K{vb[*k^";
  const NAME = "ab/deletion_vector_d2c639aa-8816-431a-aaf6-d3fe2512ff61.bin";
  const inline = { storageType: "i", pathOrInlineDv: INLINE, sizeInBytes: 40, cardinality: 6 };
  // One run, of the rows 10 to 20.
  const RUN = Buffer.from("d1d339640100000000000000000000003b3000000100000a0001000a000a00", "hex");
  const stored = {
    storageType: "u",
    pathOrInlineDv: RELATIVE,
    offset: 1,
    sizeInBytes: 31,
    cardinality: 11,
  };
  const without = (...gone) => range(0, 30).filter((id) => !gone.includes(id));

  async function tableWith(deletionVector, change = (bytes) => bytes) {
    const groups = [0, 10, 20].map((start) => [range(start, start + 10)]);
    const table = await deltaTable({ a: groups }, [
      [...definition(), add("a", { deletionVector })],
    ]);
    const bytes = Buffer.concat([Buffer.from([1, 0, 0, 0, RUN.length]), RUN, Buffer.alloc(4)]);
    bytes.writeUInt32BE(crc32(RUN), bytes.length - 4);
    fs.mkdirSync(`${table}/ab`);
    fs.writeFileSync(`${table}/${NAME}`, change(bytes));
    return table;
  }

  test("are read from the log, beside the table and elsewhere", async () => {
    expect(await idsOf(await tableWith(inline))).toEqual(without(3, 4, 7, 11, 18, 29));
    const table = await tableWith(stored);
    expect(await idsOf(table)).toEqual(without(...range(10, 21)));
    const elsewhere = { ...stored, storageType: "p", pathOrInlineDv: `${rowPath(table)}/${NAME}` };
    const df = await loadDelta(await tableWith(elsewhere, () => ""));
    expect([await df.count(), await df.where("id", ">", 8).count()]).toEqual([19, 10]);
  });

  test("a file's new vector outlives the removal of its old one", async () => {
    const table = await tableWith(inline);
    const remove = { path: "a", deletionVector: inline };
    writeLog(table, 1, [add("a", { deletionVector: stored }), { remove }]);
    expect(await idsOf(table)).toEqual(without(...range(10, 21)));
  });

  test.each([
    ["its checksum is wrong", stored, (bytes) => bytes.fill(9, 32, 33)],
    ["the file is cut short", stored, (bytes) => bytes.subarray(0, -1)],
    ["its size is not the one in the log", { ...stored, sizeInBytes: 30 }],
    ["it has 11 rows, and the log says 2", { ...stored, cardinality: 2 }],
    ["its bitmap is cut short", { ...inline, sizeInBytes: 38 }],
    ["not Z85", { ...inline, pathOrInlineDv: "x" }],
    ['type "q" is unknown', { ...inline, storageType: "q" }],
  ])("one is refused when %s, whatever the options", async (why, vector, change) => {
    const table = await tableWith(vector, change);
    await expect(idsOf(table, { ignoreCorruptFiles: true })).rejects.toThrow(
      new RegExp(`deletion vector of ${table}/a, .*${why}`),
    );
  });

  test("one is refused when it names rows past its file's end", async () => {
    const commit = [...definition(), add("a", { deletionVector: inline })];
    await expect(idsOf(await deltaTable({ a: [[[0]]] }, [commit]))).rejects.toThrow(/file lacks/);
  });
});

describe("column mapping", () => {
  const mapped = (name, physicalName, id) => ({
    ...field(name, "integer"),
    metadata: { "delta.columnMapping.physicalName": physicalName, "delta.columnMapping.id": id },
  });
  function tableWith(mode, features = ["columnMapping"]) {
    const fields = [mapped("now", "id", 1), mapped("id", "other", 2), mapped("part", "p", 3)];
    const configuration = { "delta.columnMapping.mode": mode };
    const first = definition(fields, { configuration, partitionColumns: ["part"] }, features);
    return deltaTable({ a: [[[7]]] }, [[...first, add("a", { partitionValues: { p: "8" } })]]);
  }

  test("follows physical names, where the protocol allows it", async () => {
    const rowsOf = async (table) => (await loadDelta(await table)).collect();
    expect(await rowsOf(tableWith("name"))).toEqual([{ now: 7, id: null, part: 8 }]);
    expect(await rowsOf(tableWith("name", []))).toEqual([{ now: null, id: 7, part: null }]);
  });

  test("by id refuses a file without ids", async () => {
    await expect(idsOf(await tableWith("id"))).rejects.toThrow(/t\/a has no field ids/);
  });

  test("is not copied into an export", async () => {
    const to = `${temporaryFolder()}/t`;
    await (await loadDelta(await tableWith("name"))).write.format("delta").save(to);
    expect(fs.readFileSync(commitOf(to, 0), "utf8")).not.toContain("columnMapping");
  });
});

test("a binary partition column has its bytes, and no facet to filter by", async () => {
  const first = definition([...ID, field("k", "binary")], { partitionColumns: ["k"] });
  const file = add("a", { partitionValues: { k: "\u0001é" } });
  const table = await deltaTable({ a: [[[7]]] }, [[...first, file]]);
  const [{ k }] = await (await loadDelta(table)).collect();
  expect([...k]).toEqual([1, 0xc3, 0xa9]);
  const view = await (await openSession(table)).view();
  expect(await view.facets()).not.toHaveProperty("k");
});

describe("variants", () => {
  const struct = {
    kind: "struct",
    fields: [field("value", "binary"), field("metadata", "binary")],
  };
  const hex = (text) => Buffer.from(text, "hex");
  const tableOf = (value) =>
    deltaTable(
      { a: [[[[hex(value), hex("0101000161")], null]]] },
      [[...definition([field("id", { kind: "variant" })]), add("a")]],
      [field("id", struct)],
    );

  test("are JSON text in the library and in an export", async () => {
    const table = await tableOf("02010000020c05");
    expect(await idsOf(table)).toEqual(['{"a":5}', null]);
    const to = `${temporaryFolder()}/t.parquet`;
    await (await loadDelta(table)).write.format("parquet").save(to);
    const rows = await (await read.format("parquet").load(to)).collect();
    expect(rows).toEqual([{ id: '{"a":5}' }, { id: null }]);
  });

  test.each([
    ["cut short", "02010000020c"],
    ["with an unknown name", "02010100020c05"],
    ["with items that overlap", "03020000020c05"],
  ])("one %s is refused", async (_, value) => {
    await expect(idsOf(await tableOf(value))).rejects.toThrow(/t\/a: .*malformed/);
  });
});

describe("the log", () => {
  const JSON_CHECKPOINT = `${digits(2)}.checkpoint.${"0".repeat(36)}.json`;
  const lines = (...actions) => actions.map((action) => JSON.stringify(action)).join("\n");
  const stating = (numOfAddFiles) => ({ checkpointMetadata: { tags: { numOfAddFiles } } });

  test.each([
    ["an empty checkpoint", `${digits(2)}.checkpoint.parquet`, ""],
    ["a cut checkpoint", `${digits(2)}.checkpoint.parquet`, "PAR1 and no more"],
    ["one part of two", `${digits(2)}.checkpoint.0000000001.0000000002.parquet`, ""],
    ["a checkpoint without its protocol", JSON_CHECKPOINT, lines(add("a"))],
    ["a checkpoint without its files", JSON_CHECKPOINT, lines(stating("2"), ...definition())],
    ["a lost sidecar", JSON_CHECKPOINT, lines(...definition(), { sidecar: { path: "x.parquet" } })],
    ["a stale pointer", "_last_checkpoint", lines({ version: 9 })],
    ["a cut compaction", `${digits(1)}.${digits(2)}.compacted.json`, lines(add("b"))],
  ])("%s is passed over", async (_, name, text) => {
    const table = await threeCommits();
    fs.writeFileSync(`${table}/_delta_log/${name}`, text);
    expect(await idsOf(table)).toEqual([1, 2]);
  });

  test("nothing before a sound checkpoint is read, and a broken one is named if it is needed", async () => {
    const table = await threeCommits();
    const checkpoint = writeLog(table, JSON_CHECKPOINT, [...definition(), add("b"), add("c")]);
    for (const version of [1, 2]) fs.writeFileSync(commitOf(table, version), "{");
    fs.rmSync(commitOf(table, 0));
    expect(await idsOf(table)).toEqual([1, 2]);
    await expect(idsOf(table, { versionAsOf: 1 })).rejects.toThrow(/Its oldest is now 2/);
    fs.writeFileSync(checkpoint, "");
    await expect(idsOf(table)).rejects.toThrow(checkpoint);
  });

  test("a compaction stands in for commits that are gone", async () => {
    const table = await threeCommits();
    const actions = [add("b"), add("c"), { remove: { path: "a" } }];
    writeLog(table, `${digits(1)}.${digits(2)}.compacted.json`, actions);
    fs.rmSync(commitOf(table, 2));
    expect([await idsOf(table), await idsOf(table, { versionAsOf: 1 })]).toEqual([
      [1, 2],
      [0, 1],
    ]);
  });

  test.each([
    ['{"add":', "line 1 is not a JSON object"],
    ["null", "line 1 is not a JSON object"],
    [lines({ add: {} }), "no valid path"],
    [lines({ remove: 5 }), "no valid path"],
    [lines(add("a", { partitionValues: { k: 1 } })), "no valid partitionValues"],
    [lines(add("a", { deletionVector: {} })), "no valid deletionVector"],
    [lines({ protocol: {} }), "no valid minReaderVersion"],
    [lines({ metaData: {} }), "no valid schema"],
    [lines(...definition(ID, { schemaString: '{"type":"struct"}' })), "no valid schema"],
    [lines(...definition(ID, { partitionColumns: ["k"] })), "lacks the partition column k"],
  ])("the commit %s is named as damaged", async (text, why) => {
    const table = await threeCommits();
    fs.writeFileSync(commitOf(table, 1), text);
    await expect(idsOf(table)).rejects.toThrow(
      new RegExp(`${commitOf(table, 1)} is damaged: .*${why}`),
    );
  });

  test("an unknown feature is refused by name", async () => {
    const table = await threeCommits(definition(ID, {}, ["catalogManaged"]));
    await expect(idsOf(table)).rejects.toThrow(/needs catalogManaged/);
  });

  test("a writer gets all of its state, and a reader no statistics", async () => {
    const table = await threeCommits();
    const domain = (name, removed) => ({ domainMetadata: { domain: name, removed } });
    writeLog(table, 3, [add("c", { stats: "{}" }), domain("x", false), domain("y", false)]);
    const last = writeLog(table, 4, [domain("x", true)]);
    fs.appendFileSync(last, '{"txn":{"appId":"job","version":9007199254740993}}');
    const storages = createStorages({});
    expect(await readSnapshot(storages, table, undefined, { whole: true })).toMatchObject({
      files: [{ path: "b" }, { path: "c", stats: "{}" }],
      tombstones: [{ path: "a" }],
      domains: [{ domain: "y" }],
      transactions: [{ appId: "job", version: 9007199254740993n }],
    });
    expect((await readSnapshot(storages, table)).files[1].stats).toBeUndefined();
  });
});

describe("timestampAsOf", () => {
  async function tableAt(...times) {
    const table = await threeCommits();
    times.forEach((time, i) => fs.utimesSync(commitOf(table, i), 0, new Date(time)));
    return table;
  }

  test("is a time in the session's zone, and commits count as in order", async () => {
    const table = await tableAt("2024-01-01T12:00Z", "2020-01-01", "2024-02-01");
    const at = (timestampAsOf) =>
      idsOf(table, { timestampAsOf, "spark.sql.session.timeZone": "Asia/Tokyo" });
    expect(await at("2024-01-01 21:00")).toEqual([0]);
    expect(await at("2024-01-01 21:00:00.001")).toEqual([0, 1]);
    await expect(at("2024-01-01 20:59")).rejects.toThrow(/earliest is from 2024-01-01 21:00:00/);
  });

  test("works in the panel, and goes into its code", async () => {
    const table = await tableAt("2024-01-01", "2024-02-01", "2024-03-01");
    const reading = { format: "delta", options: { timestampAsOf: "2024-01-15" } };
    const session = await openSession(table, { reading, detectFormat: false });
    const view = await session.view();
    expect(view.rows.map(({ cells }) => cells[0].text)).toEqual(["0"]);
    expect(await session.call("code", { view: view.id, language: "python" })).toContain(
      '"timestampAsOf", "2024-01-15"',
    );
  });
});
