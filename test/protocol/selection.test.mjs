import fc from "fast-check";
import { expect, test } from "vitest";
import { countSelected, isSelected, span, toggle, union } from "../../src/protocol/selection";

test("ranges behave as a set of positions", () => {
  const positions = Array.from({ length: 21 }, (_, i) => i);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(20), fc.option(fc.nat(20)))), (steps) => {
      let selection = [];
      const model = new Set();
      for (const [a, b] of steps) {
        selection = b === null ? toggle(selection, a) : union(selection, span(a, b));
        if (b !== null)
          for (const position of positions.slice(Math.min(a, b), Math.max(a, b) + 1))
            model.add(position);
        else if (!model.delete(a)) model.add(a);
      }
      expect(positions.filter((position) => isSelected(selection, position))).toEqual(
        positions.filter((position) => model.has(position)),
      );
      expect(countSelected(selection)).toBe(model.size);
    }),
  );
});
