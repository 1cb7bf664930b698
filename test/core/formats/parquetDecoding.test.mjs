import fs from "node:fs";
import fc from "fast-check";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { describe, expect, test } from "vitest";
import { calendarOf } from "../../../src/core/formats/parquet/calendars";
import { readOldPacking, readRuns } from "../../../src/core/formats/parquet/decoding/runs";
import { encodeLevels, pageHeader } from "../../../src/core/formats/parquet/pages";
import { readColumn, readFooter } from "../../../src/core/formats/parquet/reader";
import { read } from "../../../src/core/library";
import { createStorages } from "../../../src/core/storage/storages";
import { field, isNumberList } from "../../../src/core/table/types";
import { cliOutput, jsonLines } from "../../support/cli.mjs";
import { temporaryFolder } from "../../support/files.mjs";
import { parquetFile, writeParquet } from "../../support/parquet.mjs";

const storages = createStorages();
const listOf = (kind) => ({ kind: "array", element: { kind } });
const rowsOf = async (path) => (await read.format("parquet").load(path)).collect();
const counting = (length) => Array.from({ length }, (_, i) => i);

async function valuesOf(path, name) {
  return (await readColumn(storages, await readFooter(storages, path), 0, [name])).values;
}

/** A file of one page, for layouts that the writer never makes. */
function onePageFile(elements, levels, body, rowCount) {
  const levelCount = levels.definitions.length;
  const most = { maxDefinition: 1, maxRepetition: levels.repetitions ? 1 : 0 };
  const page = Buffer.concat([encodeLevels(most, { levels, levelCount }), body]);
  const chunk = Buffer.concat([pageHeader(levelCount, page.length, page.length), page]);
  const size = BigInt(chunk.length);
  const meta_data = {
    type: elements.at(-1).type,
    encodings: ["PLAIN"],
    path_in_schema: elements.map(({ name }) => name),
    codec: "UNCOMPRESSED",
    num_values: BigInt(levelCount),
    total_uncompressed_size: size,
    total_compressed_size: size,
    data_page_offset: 4n,
  };
  const num_rows = BigInt(rowCount);
  const footer = new ByteWriter();
  writeMetadata(footer, {
    version: 1,
    schema: [{ name: "root", num_children: 1 }, ...elements],
    num_rows,
    row_groups: [{ columns: [{ file_offset: 4n, meta_data }], total_byte_size: size, num_rows }],
  });
  const path = `${temporaryFolder()}/t.parquet`;
  const magic = Buffer.from("PAR1");
  fs.writeFileSync(path, Buffer.concat([magic, chunk, footer.getBytes(), magic]));
  return path;
}

describe("lists of numbers", () => {
  test.for([
    ["byte", Int8Array],
    ["short", Int16Array],
    ["integer", Int32Array],
    ["long", Float64Array],
    ["float", Float32Array],
    ["double", Float64Array],
  ])("a list of %s is a typed array inside, and an array outside", async ([kind, Type]) => {
    const lists = [counting(40), null, [], [...counting(30), null], [-1], counting(20)];
    const path = await parquetFile([field("v", listOf(kind))], [lists]);
    const values = await valuesOf(path, "v");
    expect(values).toEqual([Type.from(lists[0]), ...lists.slice(1, -1), Type.from(lists[5])]);
    expect(await rowsOf(path)).toStrictEqual(lists.map((v) => ({ v })));
    const copy = await parquetFile([field("v", listOf(kind))], [values]);
    expect(fs.readFileSync(copy)).toEqual(fs.readFileSync(path));
  });

  test("a long beyond 53 bits stays exact, in a later page too", async () => {
    const lists = [counting(140_000), [2n ** 63n - 1n, ...counting(20)]];
    const path = await parquetFile([field("v", listOf("long"))], [lists]);
    const values = await valuesOf(path, "v");
    expect([values[0].at(-1), values[1]]).toEqual([139_999, lists[1]]);
    const mixed = [Float64Array.from(counting(20)), lists[1]];
    const copy = await parquetFile([field("v", listOf("long"))], [mixed]);
    expect(await valuesOf(copy, "v")).toEqual([counting(20), lists[1]]);
  });

  test("they are printed as Spark prints them", async () => {
    const list = Float32Array.of(0.1, NaN, 1e10, ...counting(20));
    const path = await parquetFile([field("v", listOf("float"))], [[list]]);
    expect(isNumberList((await valuesOf(path, "v"))[0])).toBe(true);
    const json = await cliOutput(["rows", path, "--format", "parquet"]);
    expect(json).toContain('{"v":[0.1,"NaN",1.0E10,0.0,1.0,');
    expect(jsonLines(json)[0].v).toHaveLength(23);
    expect(await cliOutput(["show", path, "--format", "parquet"])).toContain(
      "|[0.1, NaN, 1.0E10...|",
    );
  });
});

test("a bare repeated field is a list, and is empty where it has no value", async () => {
  const path = onePageFile(
    [{ name: "v", type: "INT32", repetition_type: "REPEATED" }],
    { definitions: [0, 1, 1, 0, 1], repetitions: [0, 0, 1, 0, 0] },
    new Uint8Array(Int32Array.of(7, 8, 9).buffer),
    4,
  );
  expect(await valuesOf(path, "v")).toEqual([[], [7, 8], [], [9]]);
});

test("an INT96 keeps a year that nanoseconds cannot hold", async () => {
  const body = Buffer.alloc(12);
  body.writeBigInt64LE(3_600_000_000_000n);
  body.writeInt32LE(5_373_484, 8);
  const path = onePageFile(
    [{ name: "t", type: "INT96", repetition_type: "OPTIONAL" }],
    { definitions: [1] },
    body,
    1,
  );
  expect(await rowsOf(path)).toEqual([{ t: new Date("9999-12-31T01:00:00Z") }]);
});

test("runs of every width are read", () => {
  const runs = fc
    .integer({ min: 1, max: 24 })
    .chain((width) =>
      fc.tuple(fc.constant(width), fc.array(fc.tuple(fc.nat(2 ** width - 1), fc.nat(12)))),
    );
  fc.assert(
    fc.property(runs, ([width, pairs]) => {
      const values = pairs.flatMap(([value, count]) => Array(count).fill(value));
      const writer = new ByteWriter();
      writeRleBitPackedHybrid(writer, values, width);
      expect([...readRuns(writer.getBytes(), width, new Uint32Array(values.length))]).toEqual(
        values,
      );
    }),
  );
  const widest = Uint8Array.of(3, 255, 255, 255, 255, 0, 0, 0, 64);
  expect([...readRuns(widest, 31, new Uint32Array(2))]).toEqual([2 ** 31 - 1, 1]);
  const highestFirst = Uint8Array.of(0b00000101, 0b00111001, 0b01110111);
  expect([...readOldPacking(highestFirst, 3, new Uint8Array(8))]).toEqual(counting(8));
});

describe("calendars", () => {
  const day = (text) => Date.parse(text) / 86_400_000;
  const by = (version, keys) =>
    calendarOf(
      "t",
      { "org.apache.spark.version": version, ...keys },
      { datetimeRebaseMode: "LEGACY" },
    );

  test("the footer decides before the options do", () => {
    const rebased = (calendar) => Object.keys(calendar).filter((name) => calendar[name]);
    expect(rebased(by("2.4.8"))).toEqual(["days", "micros", "int96Micros"]);
    expect(rebased(by("3.0.1"))).toEqual(["int96Micros"]);
    expect(rebased(by("4.0.0"))).toEqual([]);
    expect(rebased(by("4.0.0", { "org.apache.spark.legacyDateTime": "" }))).toEqual([
      "days",
      "micros",
    ]);
    expect(rebased(by(undefined))).toEqual(["days", "micros"]);
  });

  test("a Julian day keeps its name", () => {
    const { days } = by("2.4.8");
    expect(days(day("1582-10-14"))).toBe(day("1582-10-04"));
    expect(days(day("1582-10-15"))).toBe(day("1582-10-15"));
    expect(days(day("0000-12-30"))).toBe(day("0001-01-01"));
    // The Julian 29 February, and the day after it.
    expect(["1000-03-06", "1000-03-07"].map(day).map(days)).toEqual([
      day("1000-03-01"),
      day("1000-03-01"),
    ]);
  });

  test("the options reach a file that Spark did not write", async () => {
    const path = await parquetFile([field("d", "date")], [[day("1582-10-14")]]);
    const load = async (name, mode) =>
      (await read.format("parquet").option(name, mode).load(path)).collect();
    expect(await load("datetimeRebaseMode", "legacy")).toEqual([{ d: new Date("1582-10-04") }]);
    await expect(load("spark.sql.parquet.datetimeRebaseModeInRead", "EXCEPTION")).rejects.toThrow(
      `${path} has dates before 1582`,
    );
    await expect(load("int96RebaseMode", "old")).rejects.toThrow("CORRECTED, LEGACY or EXCEPTION");
  });
});

describe("refusals", () => {
  test.for([
    ["version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "is a Git LFS pointer"],
    ["PARE....PARE", "is an encrypted Parquet file"],
    ["", "is not a Parquet file, or is damaged (it is empty)"],
  ])("%j is called what it is", async ([content, words]) => {
    const path = `${temporaryFolder()}/t.parquet`;
    fs.writeFileSync(path, content);
    await expect(readFooter(storages, path)).rejects.toThrow(`${path} ${words}`);
  });

  test("a page that ends early is not filled from the bytes after it", async () => {
    const elements = [{ name: "v", type: "INT32", repetition_type: "OPTIONAL" }];
    const path = onePageFile(elements, { definitions: [1, 1] }, new Uint8Array(4), 2);
    await expect(rowsOf(path)).rejects.toThrow(`${path} is damaged in its column v`);
  });

  test.for(["none", "snappy", "gzip"])(
    "damage to a page in %s names the file, or costs no row",
    async (codec) => {
      const path = `${temporaryFolder()}/t.parquet`;
      const type = {
        kind: "array",
        element: { kind: "struct", fields: [field("a", "string"), field("b", "long")] },
      };
      await writeParquet(
        path,
        [field("v", type)],
        [[[[["x", 1], null], [], [["y", null]]]]],
        codec,
      );
      const file = await readFooter(storages, path);
      const sound = fs.readFileSync(path);
      let refusals = 0;
      for (let at = 4; at < 4 + Number(file.metadata.row_groups[0].total_compressed_size); at++) {
        fs.writeFileSync(path, sound.with(at, sound[at] ^ 0x55));
        const { values, reason, errorClass } = await readColumn(storages, file, 0, ["v"]).catch(
          (error) => error,
        );
        if (values) expect(values).toHaveLength(3);
        else {
          expect([errorClass, reason]).toEqual([
            "FAILED_READ_FILE.NO_HINT",
            expect.stringContaining(path),
          ]);
          refusals++;
        }
      }
      expect(refusals).toBeGreaterThan(30);
    },
  );
});
