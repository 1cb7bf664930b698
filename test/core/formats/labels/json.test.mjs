import { expect, test } from "vitest";
import { columnOf, readLabels, tableOf } from "../../../support/labels.mjs";

const withValues = (values) =>
  readLabels(values.map((value) => `{"x": ${value}}`).join("\n"), "a.jsonl");

test.each([
  [
    ['"007"', '""', "null"],
    ["string", "007", "", null],
  ],
  [
    ["true", "false"],
    ["boolean", true, false],
  ],
  [
    ["9007199254740993", "1"],
    ["long", 9007199254740993n, 1],
  ],
  [
    ["99999999999999999999", "1"],
    ["string", "99999999999999999999", "1"],
  ],
  [
    ["9007199254740993", "0.5"],
    ["string", "9007199254740993", "0.5"],
  ],
  [
    ["1.0", "2"],
    ["double", 1, 2],
  ],
  [
    ["NaN", "-Infinity", "1e3"],
    ["double", NaN, -Infinity, 1000],
  ],
  [
    ['"a: 1.0, NaN"', "1.0", "[1.0]", "true"],
    ["string", "a: 1.0, NaN", "1.0", "[1.0]", "true"],
  ],
  [
    ["[]", '[1,"a",null]'],
    ["array<string>", [], ["1", "a", null]],
  ],
  [
    ['{"bbox":[[1,2.5]],"id":[9007199254740993]}', '{"__proto__":1}'],
    [
      "struct<bbox:array<array<double>>,id:array<long>,__proto__:long>",
      [[[1, 2.5]], [9007199254740993n], null],
      [null, null, 1],
    ],
  ],
])("types %j", async (values, column) => {
  expect(columnOf([await withValues(values)], "x")).toEqual(column);
});

test("gives only scalars as keys", async () => {
  const file = await withValues(['" a "', "9007199254740993", "[1]", '""']);
  expect([0, 1, 2, 3].map((line) => file.text(0, line))).toEqual([
    "a",
    "9007199254740993",
    null,
    null,
  ]);
});

const RECORDS = [{ file: 'a"],\\' }, { label: "cat", file: "b" }];
const LINES = RECORDS.map((record) => JSON.stringify(record)).join("\r\n\r\n");

test.each([
  ["a.json", LINES, 3],
  ["a.txt", Buffer.from(`\uFEFF${LINES}`, "utf16le"), 3],
  ["a.json", JSON.stringify(RECORDS), 1],
  ["a.jsonl", JSON.stringify(RECORDS, null, 2), 5],
])("judges %s by its content", async (name, content, secondLine) => {
  const file = await readLabels(content, name);
  expect(tableOf(file)).toEqual({
    file: ["string", 'a"],\\', "b"],
    label: ["string", null, "cat"],
  });
  expect(file.lineNumber(1)).toBe(secondLine);
});

test("reads a long array in pieces", async () => {
  const ids = Array.from({ length: 30_000 }, (_, i) => `"${i}\\`);
  const content = JSON.stringify(
    ids.map((id) => ({ id })),
    null,
    1,
  );
  expect(columnOf([await readLabels(content, "a.json")], "id")).toEqual(["string", ...ids]);
  expect((await readLabels(content, "a.json", { mostLines: 5 })).lineCount).toBe(5);
});

test.each([
  ['{"a":1}\n\n{"a":', "line 3 is not valid JSON"],
  ['{"a":1}\n3', "line 2 is not a JSON object"],
  ['{\n"a.jpg": "cat"\n}', "line 1 starts an object that spans lines"],
  ['[{"a":1},\n{"a":2}', "its list is still open at line 2"],
  ['[{"a":1}]\n[{"a":2}]', "line 2 goes on after a list"],
  [`{"a":${"[".repeat(40)}${"]".repeat(40)}}`, "line 1 nests values past the limit"],
  ["[]", "it is empty"],
])("refuses %j", async (content, cause) => {
  await expect(readLabels(content, "a.json")).rejects.toThrow(`a.json: ${cause}`);
});
