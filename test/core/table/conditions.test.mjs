import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "../../../src/core";
import { formatCondition, parseCondition } from "../../../src/core/table/conditions";
import { layOut } from "../../support/files.mjs";

const root = layOut([
  "n=9/day=2024-01-02/w=a b/x",
  "n=10/day=2024-01-10/w=10/yy",
  "n=__HIVE_DEFAULT_PARTITION__/day=2023-12-31/w=9/zzz",
]);

test.each([
  ["n>9", [2]],
  ["n != 9", [2]],
  ["N<=9.5", [1]],
  ["n=09", [1]],
  ["day>=2024-1-2", [1, 2]],
  ["w<9", [2]],
  ["w='a b'", [1]],
  ["w = a b", [1]],
  ["n in [9, null]", [1, 3]],
  ["modificationTime=2020-01-01T01:00:00+01:00", [1, 2, 3]],
  ["_metadata.file_name>y", [2, 3]],
])("%s is compared in the column's type", async (condition, lengths) => {
  const rows = await (await read.load(root)).where(condition).collect();
  expect(rows.map(({ length }) => length).sort()).toEqual(lengths);
});

test.each([
  ["n>many", /CAST_INVALID_INPUT/],
  ["lenght>1", /Did you mean one of these\? length/],
  ["content=x", /cannot be compared/],
  ["n", /not a condition/],
  ["n=1 AND w=2", /several conditions/],
])("refuses %s", async (condition, message) => {
  await expect(read.load(root).then((df) => df.where(condition).count())).rejects.toThrow(message);
});

test("any value survives being written as a condition", () => {
  const values = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.string({ unit: fc.constantFrom(..."'\"= <>a[]", " and ", " in ") }),
  );
  fc.assert(
    fc.property(values, (value) => {
      const parsed = parseCondition(
        formatCondition({ kind: "compare", column: "`a=b`", op: "=", value }),
      );
      expect([parsed.column, parsed.value ?? parsed.values[0]]).toEqual(["`a=b`", value]);
    }),
    { numRuns: 500 },
  );
});
