import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { read } from "../../../src/core/library";
import { field } from "../../../src/core/table/types";
import { cliOutput, jsonLines } from "../../support/cli.mjs";
import { filesIn, layOut, temporaryFolder, text } from "../../support/files.mjs";
import { parquetFile } from "../../support/parquet.mjs";
import { WINDOWS } from "../../support/system.mjs";

const contentsOf = async (path, options = {}) =>
  (await (await read.format("delta").options(options).load(path)).collect())
    .map(({ content }) => text(content))
    .sort();
const writerOf = async (...files) => (await read.load(layOut(files))).write.format("delta");

async function tableWith(change) {
  const path = `${temporaryFolder()}/t`;
  await (await writerOf("k=1/a")).save(path);
  const log = `${path}/_delta_log/00000000000000000000.json`;
  const actions = jsonLines(fs.readFileSync(log, "utf8"));
  change?.(Object.assign({}, ...actions));
  fs.writeFileSync(log, actions.map((action) => JSON.stringify(action)).join("\n"));
  return path;
}

test("appends keep the partitioning, and an overwrite leaves the earlier versions readable", async () => {
  const path = `${temporaryFolder()}/t`;
  await (await writerOf("k=a b/1")).partitionBy("k").save(path);
  await (await writerOf("k=c%2Fd/2")).mode("append").save(path);
  await (await writerOf("k=e/3")).mode("overwrite").save(path);
  // Spark escapes a space only on Windows.
  const spaced = WINDOWS ? "k=a%20b" : "k=a b";
  expect(fs.readdirSync(path).sort()).toEqual(["_delta_log", spaced, "k=c%2Fd", "k=e"]);
  expect([await contentsOf(path, { versionAsOf: 1 }), await contentsOf(path)]).toEqual([
    ["1", "2"],
    ["3"],
  ]);
});

test("concurrent appends all land, even when they race to create the table", async () => {
  const path = `${temporaryFolder()}/t`;
  const names = [..."abcdefgh"];
  await Promise.all(
    names.map((name) =>
      cliOutput(["export", layOut([name]), "--to", path, "--as", "delta", "--mode", "append"]),
    ),
  );
  expect(await contentsOf(path)).toEqual(names);
  expect(filesIn(`${path}/_delta_log`)).toHaveLength(names.length);
});

test.each([
  ["another type", undefined, "k=x/b", /column k is integer, not string/],
  ["another column", undefined, "j=1/b", /no column j/],
  [
    "an unknown feature",
    ({ protocol }) =>
      Object.assign(protocol, { minWriterVersion: 7, writerFeatures: ["icebergCompatV2"] }),
    "k=2/b",
    /icebergCompatV2/,
  ],
  [
    "a constraint",
    ({ metaData }) => (metaData.configuration["delta.constraints.small"] = "length < 5"),
    "k=2/b",
    /checkConstraints/,
  ],
  [
    "column mapping without its protocol",
    ({ metaData }) => (metaData.configuration["delta.columnMapping.mode"] = "name"),
    "k=2/b",
    /columnMapping/,
  ],
])("%s is refused by name before anything is written", async (_, change, file, message) => {
  const path = await tableWith(change);
  const before = filesIn(path);
  await expect((await writerOf(file)).mode("append").save(path)).rejects.toThrow(message);
  expect(filesIn(path)).toEqual(before);
});

test("an overwrite changes the schema only when told to", async () => {
  const path = await tableWith();
  await expect((await writerOf("j=1/b")).mode("overwrite").save(path)).rejects.toThrow(
    /--overwrite-schema/,
  );
  await (await writerOf("b")).mode("overwrite").option("overwriteSchema", true).save(path);
  expect(await contentsOf(path)).toEqual(["b"]);
});

test("a table is never misread: not with a gap in its log, or as plain Parquet", async () => {
  const path = await tableWith();
  await expect(read.format("parquet").load(path)).rejects.toThrow(/is a Delta table/);
  for (const name of "bc") await (await writerOf(`k=1/${name}`)).mode("append").save(path);
  fs.rmSync(`${path}/_delta_log/00000000000000000001.json`);
  await expect(contentsOf(path)).rejects.toThrow(path);
});

test("a decimal that Delta cannot hold is refused", async () => {
  const df = await read
    .format("parquet")
    .load(await parquetFile([field("c", { kind: "decimal", precision: 50, scale: 2 })], [[1]]));
  await expect(df.write.format("delta").save(`${temporaryFolder()}/t`)).rejects.toThrow(
    /38 digits, and the column c has 50/,
  );
});

test("an overwrite from another table looks at each file a few times, not at each pair", async () => {
  const [from, to] = [`${temporaryFolder()}/t`, `${temporaryFolder()}/t`];
  const writer = (
    await writerOf(...Array.from({ length: 60 }, (_, i) => `k=${i + 10}/a`))
  ).partitionBy("k");
  for (const path of [from, to]) await writer.save(path);
  const stat = vi.spyOn(fs, "statSync");
  await (await read.format("delta").load(from)).write.format("delta").mode("overwrite").save(to);
  expect(stat.mock.calls.length).toBeLessThan(60 * 15);
  stat.mockRestore();
  await expect(
    (await read.format("delta").load(to)).write.format("delta").mode("overwrite").save(to),
  ).rejects.toThrow(/which this export reads/);
});
