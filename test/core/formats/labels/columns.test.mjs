import { expect, test } from "vitest";
import { stackColumn } from "../../../../src/core/formats/labels/columns";
import { columnOf, readLabels } from "../../../support/labels.mjs";

const withCells = (cells) =>
  readLabels(`file;x\n${cells.map((cell) => `a.jpg;${cell}\n`).join("")}`);

test.each([
  [
    ["1", "-2", "", "0"],
    ["long", 1, -2, null, 0],
  ],
  [["9223372036854775807"], ["long", 9223372036854775807n]],
  [
    ["1.50", "2", "3.0"],
    ["double", 1.5, 2, 3],
  ],
  [
    ["0.30000000000000004", "1e-05", "1.5E+03"],
    ["double", 0.1 + 0.2, 0.00001, 1500],
  ],
  [
    ["-0.0", "0.0", "0.25"],
    ["double", -0, 0, 0.25],
  ],
  [
    ["0,5", "1,234"],
    ["double", 0.5, 1.234],
  ],
  [["1.234"], ["double", 1.234]],
])("%j are numbers", async (cells, column) => {
  expect(columnOf([await withCells(cells)], "x")).toEqual(column);
});

test.each([
  ["007", "1"],
  ["NA", "1"],
  ["+1", "1"],
  ["1e5", "1"],
  ["-0", "1"],
  ["9223372036854775808", "1"],
  ["9007199254740993", "0.5"],
  ["0.12345678901234567890", "1"],
  ["1.1", "1.10"],
  ["1", "1.0"],
  ["0,5", "0.7"],
  ["true", "false"],
])("%s and %s stay text", async (...cells) => {
  expect(columnOf([await withCells(cells)], "x")).toEqual(["string", ...cells]);
});

test("what may be thousands stays text, with a note, unless the file shows its decimal mark", async () => {
  const alone = await withCells(["1,234"]);
  expect(columnOf([alone], "x")).toEqual(["string", "1,234"]);
  expect(alone.notes).toEqual([expect.stringContaining("1,234 may be a fraction or 1234")]);
  const shown = await readLabels("a;b;c\n0,5;1,234;1.234");
  expect(columnOf([shown], "b")).toEqual(["double", 1.234]);
  expect(columnOf([shown], "c")).toEqual(["string", "1.234"]);
});

test("types a column across files, in any case, with nulls where it is missing", async () => {
  const whole = await readLabels("file,X\na,1\nb,1");
  const lacking = await readLabels("file,y\nc,1");
  const empty = await readLabels("file,x");
  const json = (value) => readLabels(`{"x":${value}}`, "a.jsonl");
  expect(columnOf([empty, whole, lacking, await withCells(["0,5"])], "x")).toEqual([
    "double",
    1,
    1,
    null,
    0.5,
  ]);
  expect(columnOf([whole, await withCells(["01"])], "x")).toEqual(["string", "1", "1", "01"]);
  expect(columnOf([whole, await json("0.5")], "x")).toEqual(["double", 1, 1, 0.5]);
  expect(columnOf([await json("null"), whole], "x")).toEqual(["long", null, 1, 1]);
  expect(columnOf([await withCells(["1.50"]), await json('"a"')], "x")).toEqual([
    "string",
    "1.50",
    "a",
  ]);
  expect(stackColumn([whole, lacking], "x").vector.coded.values).toEqual([1, null]);
});
