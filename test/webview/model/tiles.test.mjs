import fc from "fast-check";
import { expect, test } from "vitest";
import { layTiles } from "../../../webview/model/tiles";

const groupsOf = (counts) => counts.map((count) => ({ label: "", count }));

test("each tile has a place of its own, by which its line is found again", () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 }),
      fc.integer({ min: 1, max: 5 }),
      (counts, columns) => {
        const tiles = layTiles(groupsOf(counts), columns, 100, 30);
        const places = Array.from({ length: counts.reduce((a, b) => a + b) }, (_, position) =>
          tiles.placeOf(position),
        );
        expect(new Set(places.map(({ top, column }) => `${top} ${column}`)).size).toBe(
          places.length,
        );
        expect(places.map(({ top, column }) => tiles.positionAt(top + 99) + column)).toEqual([
          ...places.keys(),
        ]);
        expect(places.at(-1).top + 100).toBe(tiles.height);
      },
    ),
  );
});

test("up and down keep the column across groups, as far as a short line allows", () => {
  const { above, below } = layTiles(groupsOf([4, 3]), 3, 100, 30);
  expect([0, 2, 3, 6].map(below)).toEqual([3, 3, 4, 6]);
  expect([1, 3, 6].map(above)).toEqual([1, 0, 3]);
});
