import { expect, test, vi } from "vitest";
import { BinaryFileError, read } from "../../../src/core/library";
import { layOut, rowPath, text } from "../../support/files.mjs";

const root = layOut([
  "year=2024/label=cat/a.png",
  "year=2024/label=dog/bb.png",
  "year=2023/label=cat/ccc.txt",
]);

test("rows are plain objects, in path order", async () => {
  const df = await read.format("binaryFile").option("pathGlobFilter", "*.png").load(root);
  const rows = [];
  for await (const row of df) rows.push(row);
  expect(rows).toHaveLength(2);
  expect(rows[0]).toStrictEqual({
    path: `${rowPath(root)}/year=2024/label=cat/a.png`,
    modificationTime: new Date("2020-01-01Z"),
    length: 5,
    content: new TextEncoder().encode("a.png"),
    year: 2024,
    label: "cat",
  });
});

test("select, where and limit apply in order, and leave their table as it was", async () => {
  const df = await read.binary(root);
  const names = async (each) => (await each.collect()).map(({ content }) => text(content));
  expect(await names(df.select("content").where("label=cat").where("length", "<", 6))).toEqual([
    "a.png",
  ]);
  expect(await names(df.limit(1).where("year=2024"))).toEqual([]);
  expect(await names(df.where("year=2024").limit(1))).toEqual(["a.png"]);
  expect(await df.count()).toBe(3);
});

test("prints as Spark does", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const df = (await read.binary(root)).select("year");
  df.printSchema();
  await df.show(1);
  expect(log.mock.calls.flat()).toEqual([
    "root\n |-- year: integer (nullable = true)\n",
    expect.stringMatching(
      /^\+----\+\n\|year\|\n\+----\+\n\|2023\|\n\+----\+\nonly showing top 1 row/,
    ),
  ]);
  log.mockRestore();
});

test("a signal stops loading and iterating", async () => {
  await expect(read.load(root, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: "AbortError",
  });
  const controller = new AbortController();
  const rows = (await read.binary(root)).rows({ signal: controller.signal });
  await rows.next();
  controller.abort();
  await expect(rows.next()).rejects.toMatchObject({ name: "AbortError" });
});

test("failures carry Spark's error class", async () => {
  const error = await read.binary(`${root}/nothing`).catch((error) => error);
  expect([error instanceof BinaryFileError, error.errorClass]).toEqual([true, "PATH_NOT_FOUND"]);
  await expect(
    (await read.binary(root)).write.format("binaryFile").save(`${root}/out`),
  ).rejects.toThrow(/Export to Parquet or Delta/);
});

test.each([
  ["labels", 3, "labels() takes strings, not 3."],
  ["layout", ["{label}", null], "layout() takes strings, not null."],
  ["sidecar", undefined, "sidecar() takes strings, not undefined."],
  ["leaveOut", /x/, "leaveOut() takes strings, not /x/."],
  ["nameLayout", ["{id}"], "nameLayout() takes a string, not [ '{id}' ]."],
  ["labelsKey", 0, "labelsKey() takes a string, not 0."],
  ["hub", true, "hub() takes a string, not true."],
  ["format", null, "format() takes a string, not null."],
  ["auto", "false", "auto() takes true or false, not 'false'."],
  ["archives", "no", "archives() takes true or false, not 'no'."],
])("%s() refuses a wrong type by name", (method, value, message) => {
  expect(() => read[method](value)).toThrow(new BinaryFileError(message));
});
