// What an export puts in a Delta log. test/interop/deltaWriting.test.mjs has Spark read the like.
import fs from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { readSnapshot } from "../../../src/core/formats/delta/log";
import { withClasses } from "../../../src/core/formats/parquet/features";
import { readFooter } from "../../../src/core/formats/parquet/reader";
import { read } from "../../../src/core/library";
import { createStorages } from "../../../src/core/storage/storages";
import { schemaFromJson, schemaToJson } from "../../../src/core/table/schemaJson";
import { field } from "../../../src/core/table/types";
import { cli } from "../../support/cli.mjs";
import { actionsIn, dropCommitsBefore, writeCommit } from "../../support/deltaLog.mjs";
import { filesIn, layOut, temporaryFolder } from "../../support/files.mjs";
import { parquetFile } from "../../support/parquet.mjs";

const storages = createStorages({});
const ID = field("id", "long");
const struct = (...fields) => ({ kind: "struct", fields });
const mapped = (each, id) => ({
  ...each,
  metadata: { "delta.columnMapping.id": id, "delta.columnMapping.physicalName": `col-${id}` },
});
const domain = (name, content) => ({
  domainMetadata: { domain: name, configuration: JSON.stringify(content), removed: false },
});
const metaData = ({ fields = [ID], partitionColumns = [], configuration = {} }) => ({
  metaData: {
    id: "table",
    format: { provider: "parquet", options: {} },
    schemaString: schemaToJson(fields),
    partitionColumns,
    configuration,
  },
});

function tableWith({ features = [], actions = [], ...definition }) {
  const path = `${temporaryFolder()}/t`;
  const protocol = { minReaderVersion: 1, minWriterVersion: 7, writerFeatures: features };
  writeCommit(path, 0, { protocol }, metaData(definition), ...actions);
  return path;
}

async function writerOf(fields, ...groups) {
  const frame = await read.format("parquet").load(await parquetFile(fields, ...groups));
  return frame.write.format("delta").mode("append");
}

const append = async (path, ...ids) => (await writerOf([ID], [ids])).save(path);
const statisticsIn = (path, version) => JSON.parse(actionsIn(path, version, "add")[0].stats);
const checkpointsOf = (path) => filesIn(path).filter((name) => name.includes(".checkpoint."));

/** Another writer takes version 1 just before we do. */
function loseRaceTo(path, ...actions) {
  const link = fs.linkSync;
  vi.spyOn(fs, "linkSync").mockImplementation((from, to) => {
    if (to.endsWith("01.json")) writeCommit(path, 1, ...actions);
    link(from, to);
  });
}

afterEach(() => vi.restoreAllMocks());

describe("statistics", () => {
  const start = "p".repeat(127);
  test.each([
    ["string", ["\uFFFF", "😀", "b"], '"b"', '"😀"'],
    ["string", [`${start}😀z`], `"${start}😀"`, `"${start}😁"`],
    ["string", [`${start}\u{10FFFF}z`], `"${start}\u{10FFFF}"`, `"${start.slice(1)}q"`],
    ["string", [`${start}\uD7FFz`], `"${start}\uD7FF"`, `"${start}\uE000"`],
    ["long", [2n ** 63n - 1n, -5], "-5", "9223372036854775807"],
    [
      { kind: "decimal", precision: 30, scale: 2 },
      [-1, 10n ** 20n + 1n],
      "-0.01",
      "1000000000000000000.01",
    ],
    ["double", [Infinity, -0], "-0.0", '"Infinity"'],
    ["boolean", [true, false], "false", "true"],
    ["date", [1, -1], '"1969-12-31"', '"1970-01-02"'],
    ["timestamp", [-1, 1001], '"1969-12-31T23:59:59.999Z"', '"1970-01-01T00:00:00.002Z"'],
    ["timestamp_ntz", [1000], '"1970-01-01T00:00:00.001"', '"1970-01-01T00:00:00.001"'],
  ])("bounds %#, of %j", async (type, values, min, max) => {
    const path = `${temporaryFolder()}/t`;
    const groups = [null, ...values].map((value) => [[value]]);
    await (await writerOf([field("c", type)], ...groups)).save(path);
    expect(actionsIn(path, 0, "add")[0].stats).toBe(
      `{"numRecords":${groups.length},"minValues":{"c":${min}},"maxValues":{"c":${max}},"nullCount":{"c":1}}`,
    );
  });

  test.each([
    ["double", NaN],
    ["date", 3_000_000],
  ])("a %s of %d leaves its file without any bounds", async (type, value) => {
    const path = `${temporaryFolder()}/t`;
    await (
      await writerOf(
        [ID, field("c", type)],
        [
          [1, 2],
          [0, value],
        ],
      )
    ).save(path);
    expect(statisticsIn(path, 0)).toEqual({ numRecords: 2, nullCount: { id: 0, c: 0 } });
  });

  test.each([
    [{ "delta.dataSkippingNumIndexedCols": "1" }, { id: 1, last: 4 }],
    [{ "delta.dataSkippingStatsColumns": "`s`.b" }, { s: { b: 3 }, last: 4 }],
  ])("%j chooses the columns, besides those that cluster", async (configuration, expected) => {
    const fields = [
      ID,
      field("s", struct(field("a", "long"), field("b", "long"))),
      field("last", "long"),
    ];
    const actions = [domain("delta.clustering", { clusteringColumns: [["last"]] })];
    const path = tableWith({ fields, configuration, features: ["clustering"], actions });
    await (await writerOf(fields, [[1], [[2, 3]], [4]])).save(path);
    expect(statisticsIn(path, 1).minValues).toEqual(expected);
    const replacing = (await writerOf([ID], [[1]]))
      .mode("overwrite")
      .option("overwriteSchema", true);
    await expect(replacing.save(path)).rejects.toThrow(/has clustering/);
  });
});

describe("columns", () => {
  const mapping = {
    features: ["columnMapping"],
    configuration: { "delta.columnMapping.mode": "id" },
  };

  test("mapped ones have their physical names and ids, in the files and in the log", async () => {
    const fields = [
      mapped(field("my key", "string"), 1),
      mapped(field("s", struct(mapped(ID, 3))), 2),
    ];
    const path = tableWith({ ...mapping, fields, partitionColumns: ["my key"] });
    await (
      await writerOf([field("S", struct(ID)), field("my key", "string")], [[[7]], ["a"]])
    ).save(path);
    const [add] = actionsIn(path, 1, "add");
    expect(add.partitionValues).toEqual({ "col-1": "a" });
    expect(statisticsIn(path, 1).maxValues).toEqual({ "col-2": { "col-3": 7 } });
    const { metadata } = await readFooter(storages, `${path}/${add.path}`);
    const ids = metadata.schema.slice(1).map(({ name, field_id }) => [name, field_id]);
    expect(ids).toEqual([
      ["col-2", 2],
      ["col-3", 3],
    ]);
  });

  test("a new schema never reuses the id of a dropped column", async () => {
    const configuration = { ...mapping.configuration, "delta.columnMapping.maxColumnId": "5" };
    const path = tableWith({ ...mapping, configuration, fields: [mapped(ID, 1)] });
    const writer = await writerOf([field("n", "long"), ID], [[1], [2]]);
    await writer.mode("overwrite").option("overwriteSchema", true).save(path);
    const [after] = actionsIn(path, 1, "metaData");
    const ids = schemaFromJson(after.schemaString).map(
      ({ metadata }) => metadata["delta.columnMapping.id"],
    );
    expect([ids, after.configuration["delta.columnMapping.maxColumnId"]]).toEqual([[6, 1], "6"]);
  });

  test("a new table takes no metadata of a feature, at any depth", async () => {
    const metadata = {
      comment: "kept",
      "delta.generationExpression": "1",
      "delta.identity.start": 1,
      "delta.invariants": "{}",
      "delta.typeChanges": [],
      CURRENT_DEFAULT: "1",
      EXISTS_DEFAULT: "1",
    };
    const nested = (each) => [each, field("l", { kind: "array", element: struct(each) })];
    const from = tableWith({ fields: nested({ ...ID, metadata }) });
    const to = `${temporaryFolder()}/t`;
    await (await read.format("delta").load(from)).write.format("delta").save(to);
    expect(actionsIn(to, 0, "metaData")[0].schemaString).toBe(
      schemaToJson(nested({ ...ID, metadata: { comment: "kept" } })),
    );
    await (await read.format("delta").load(from)).write.format("parquet").save(`${to}.parquet`);
    expect(fs.readFileSync(`${to}.parquet`, "latin1").match(/kept|delta\.|_DEFAULT/g)).toEqual([
      "kept",
      "kept",
    ]);
  });

  test("those that the export lacks are null, partitions and fields of structs too", async () => {
    const fields = [
      field("k", "date"),
      field("s", struct(field("x", "string"), ID)),
      field("caption", "string"),
    ];
    const path = tableWith({ fields, partitionColumns: ["k"] });
    await (await writerOf([field("s", struct(ID))], [[[1]]])).save(path);
    expect(await (await read.format("delta").load(path)).collect()).toEqual([
      { k: null, s: { x: null, id: 1 }, caption: null },
    ]);
  });

  test("class numbers that mean other classes are refused", async () => {
    const labelled = (...names) => tableWith({ fields: [withClasses(ID, names)] });
    const copy = async (from, to) =>
      (await read.format("delta").load(from)).write.format("delta").mode("append").save(to);
    const path = labelled("cat", "dog");
    await copy(labelled("cat"), path);
    await expect(copy(labelled("dog"), path)).rejects.toThrow(/id numbers its classes differently/);
  });

  const TEXT = field("c", "string");
  const declared = (each, type) => ({ ...each, metadata: { __CHAR_VARCHAR_TYPE_STRING: type } });
  const PAIR = field("c", struct(field("string", "string"), field("b", "string")));
  test.each([
    ["NOT NULL", { ...TEXT, nullable: false }, [], "", null, /c is NOT NULL/],
    ["NOT NULL, of a partition", { ...TEXT, nullable: false }, ["c"], "a", "", /c is NOT NULL/],
    ["varchar", declared(TEXT, "varchar(2)"), [], "😀😀", "abc", /at most 2, and "abc"/],
    ["char, of a partition", declared(TEXT, "char(1)"), ["c"], "a", "ab", /at most 1/],
    [
      "a nested varchar",
      declared(PAIR, "struct<string:string,b:varchar(1)>"),
      [],
      ["long", "a"],
      ["a", "ab"],
      /c\.b has/,
    ],
  ])(
    "%s is enforced, and nothing is left behind",
    async (_, column, partitionColumns, good, bad, message) => {
      const path = tableWith({ fields: [ID, column], partitionColumns });
      await (await writerOf([ID, column], [[1], [good]])).save(path);
      const before = filesIn(path);
      const writer = await writerOf([ID, column], [[1], [good]], [[2], [bad]]);
      await expect(writer.save(path)).rejects.toThrow(message);
      expect(filesIn(path)).toEqual(before);
    },
  );

  test.each([
    [{ ...TEXT, nullable: false }, /lacks its column c, which is NOT NULL/],
    [{ ...TEXT, metadata: { CURRENT_DEFAULT: "'a'" } }, /lacks its column c, whose default/],
  ])("%j cannot be left out", async (column, message) => {
    await expect(append(tableWith({ fields: [ID, column] }), 1)).rejects.toThrow(message);
  });
});

describe("commits", () => {
  const FUTURE = Date.now() + 1e9;

  test("one that loses a race takes its row ids, version and time from the winner", async () => {
    const path = tableWith({
      features: ["rowTracking", "domainMetadata", "inCommitTimestamp"],
      configuration: { "delta.enableInCommitTimestamps": "true" },
      actions: [{ commitInfo: { inCommitTimestamp: 1 } }],
    });
    const winner = domain("delta.rowTracking", { rowIdHighWaterMark: 41 });
    loseRaceTo(path, { commitInfo: { inCommitTimestamp: FUTURE } }, winner);
    await append(path, 1, 2, 3);
    expect(actionsIn(path, 2, "add")).toMatchObject([
      { baseRowId: 42, defaultRowCommitVersion: 2 },
    ]);
    expect(actionsIn(path, 2, "domainMetadata")[0].configuration).toBe('{"rowIdHighWaterMark":44}');
    expect(actionsIn(path, 2, "commitInfo")[0].inCommitTimestamp).toBe(FUTURE + 1);
  });

  test("one that loses to a stricter schema fails, and takes its files away", async () => {
    const path = tableWith({});
    loseRaceTo(path, metaData({ fields: [{ ...ID, nullable: false }] }));
    await expect(append(path, null)).rejects.toThrow(/changed meanwhile/);
    expect(filesIn(path).filter((name) => name.endsWith(".parquet"))).toEqual([]);
  });
});

describe("checkpoints", () => {
  const deletionVector = {
    storageType: "u",
    pathOrInlineDv: "x",
    offset: 1,
    sizeInBytes: 2,
    cardinality: 3,
  };
  const file = {
    path: "a",
    partitionValues: {},
    size: 1,
    deletionVector,
    baseRowId: 5,
    defaultRowCommitVersion: 0,
  };
  const add = {
    ...file,
    modificationTime: 2,
    stats: '{"numRecords":9}',
    tags: { a: "b" },
    clusteringProvider: "liquid",
  };
  const everyCommit = { "delta.checkpointInterval": "1" };

  test("an overwrite removes a file with its deletion vector and row ids", async () => {
    const path = tableWith({ actions: [{ add }] });
    await (await writerOf([ID], [[1]])).mode("overwrite").save(path);
    expect(actionsIn(path, 1, "remove")).toMatchObject([file]);
  });

  test("every tenth version has one, and it holds the whole state but for expired removals", async () => {
    const txn = { appId: "job", version: 7 };
    const recent = { ...file, path: "recent", deletionTimestamp: Date.now() - 8 * 86_400_000 };
    const expired = { path: "expired", deletionTimestamp: Date.now() - 10 * 86_400_000 };
    const other = domain("other", [1]);
    const path = tableWith({
      configuration: { "delta.deletedFileRetentionDuration": "interval 1 week 48 hours" },
      actions: [{ add }, { txn }, { remove: recent }, { remove: expired }, other],
    });
    const writer = await writerOf([ID], [[1]]);
    for (let i = 0; i < 11; i++) await writer.save(path);
    expect(checkpointsOf(path)).toEqual(["_delta_log/00000000000000000010.checkpoint.parquet"]);
    const hint = JSON.parse(fs.readFileSync(`${path}/_delta_log/_last_checkpoint`, "utf8"));
    expect(hint).toMatchObject({ version: 10, size: 16, numOfAddFiles: 11 });
    dropCommitsBefore(path, 10);
    const snapshot = await readSnapshot(storages, path, undefined, { whole: true });
    expect(snapshot).toMatchObject({
      transactions: [txn],
      tombstones: [recent],
      domains: [other.domainMetadata],
    });
    expect(snapshot.files).toHaveLength(12);
    expect(snapshot.files[0]).toMatchObject(add);
  });

  test("none is written before a protected version", async () => {
    const configuration = { ...everyCommit, "delta.requireCheckpointProtectionBeforeVersion": "2" };
    const path = tableWith({ configuration, features: ["checkpointProtection"] });
    for (const id of [1, 2]) await append(path, id);
    expect(checkpointsOf(path)).toEqual(["_delta_log/00000000000000000002.checkpoint.parquet"]);
  });

  test("one that fails is a warning", async () => {
    const path = tableWith({
      fields: [field("length", "long")],
      configuration: { ...everyCommit, "delta.checkpoint.writeStatsAsStruct": "true" },
    });
    const flags = ["--to", path, "--as", "delta", "--mode", "append", "--select", "length"];
    expect(await cli(["export", layOut(["a"]), ...flags])).toMatchObject({
      status: 0,
      err: expect.stringContaining("its checkpoint failed"),
    });
    expect([actionsIn(path, 1, "add").length, checkpointsOf(path)]).toEqual([1, []]);
  });
});
