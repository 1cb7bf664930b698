import { expect, test } from "vitest";
import { createChunkCache } from "../../../src/core/sources/chunkCache";

/** The chunks that had to be read, when they are asked for in this order. Each is named by its size. */
async function readsFor(sizes) {
  const cached = createChunkCache(1000);
  const reads = [];
  for (const size of sizes) {
    await cached(String(size), async () => {
      reads.push(size);
      return [new Uint8ClampedArray(size)];
    });
  }
  return reads;
}

test("the chunk that was used longest ago goes first", async () => {
  expect(await readsFor([400, 401, 400, 402, 400, 401])).toEqual([400, 401, 402, 401]);
});

test("a chunk larger than the cache stays beside small ones, until another comes", async () => {
  expect(await readsFor([5000, 1, 2, 5000, 1, 2])).toEqual([5000, 1, 2]);
  expect(await readsFor([5000, 4000, 4000, 5000])).toEqual([5000, 4000, 5000]);
});
