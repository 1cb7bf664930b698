import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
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
  ["w != salt and pepper", [1, 2, 3]],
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
  ...[
    "n=1 AND w=2",
    "w='a' AND n is not null",
    "w=a b and n in (1)",
    "w='a' AND (n=1)",
    "w=a && n=1",
  ].map((text) => [text, /several conditions/]),
  ["w=>a", /not a condition/],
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

test("a long number in a list is not rounded, and a row's own date finds it", async () => {
  const df = await read.load(
    layOut(["n=9223372036854775807/d=2024-01-02/a", "n=9223372036854775806/d=2024-01-03/b"]),
  );
  const [row, ...others] = await df.where("n in [9223372036854775807]").collect();
  expect([row.n, others, await df.where("d", "=", row.d).count()]).toEqual([2n ** 63n - 1n, [], 1]);
});
