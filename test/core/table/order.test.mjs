import fc from "fast-check";
import { expect, test } from "vitest";
import { compareText } from "../../../src/core/base/textOrder";
import { compareValues } from "../../../src/core/table/order";
import { sortRows } from "../../../src/core/table/sort";
import { encode } from "../../../src/core/table/table";

const texts = fc.string({ unit: fc.constantFrom("a", "Z", "é", "\uFF5E", "😀"), maxLength: 4 });

test("text is ordered by its UTF-8 bytes", () => {
  fc.assert(
    fc.property(texts, texts, (a, b) => {
      expect(Math.sign(compareText(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
    }),
    { numRuns: 500 },
  );
});

test("sorting agrees with a stable comparison sort, in both directions", () => {
  const kinds = [
    fc.integer({ min: -3, max: 3 }),
    fc.double(),
    fc.maxSafeInteger(),
    fc.option(fc.integer()),
    fc.option(texts),
  ];
  fc.assert(
    fc.property(
      fc.oneof(...kinds.map((kind) => fc.array(kind))),
      fc.boolean(),
      fc.boolean(),
      (values, descending, coded) => {
        const at = (row) => values[row];
        const expected = [...values.keys()].sort(
          (a, b) => compareValues(values[a], values[b]) * (descending ? -1 : 1),
        );
        expect([
          ...sortRows(coded ? encode(values.length, at) : { at }, values.length, descending),
        ]).toEqual(expected);
      },
    ),
    { numRuns: 300 },
  );
});
