import fc from "fast-check";
import { expect, test } from "vitest";
import { follow, scrollTo } from "../../../webview/model/scroll";

const TALL = { content: 64_000_000, viewport: 700, tallest: 8_000_000 };
const END = { native: TALL.tallest - TALL.viewport, virtual: TALL.content - TALL.viewport };

test("content under the limit scrolls one to one", () => {
  const short = { ...TALL, content: 5000 };
  expect([follow({ native: 0, virtual: 0 }, 3210, short), scrollTo(9999, short)]).toEqual([
    { native: 3210, virtual: 3210 },
    { native: 4300, virtual: 4300 },
  ]);
});

test("the thumb reaches both ends", () => {
  const middle = scrollTo(TALL.content / 2, TALL);
  expect([
    follow(middle, END.native, TALL),
    follow(middle, 0, TALL),
    scrollTo(Infinity, TALL),
  ]).toEqual([END, { native: 0, virtual: 0 }, END]);
});

test("the wheel moves by exactly its own distance, anywhere", () => {
  const offsets = fc.oneof(
    fc.nat(END.virtual),
    fc.nat(60_000),
    fc.nat(60_000).map((fromEnd) => END.virtual - fromEnd),
  );
  fc.assert(
    fc.property(offsets, fc.integer({ min: -1500, max: 1500 }), (offset, distance) => {
      const before = scrollTo(offset, TALL);
      const native = Math.max(0, Math.min(END.native, before.native + distance));
      expect(follow(before, native, TALL).virtual).toBe(
        Math.max(0, Math.min(END.virtual, offset + distance)),
      );
    }),
    { numRuns: 1000 },
  );
});
