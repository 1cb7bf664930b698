import fs from "node:fs";
import { expect, test } from "vitest";
import { UTC } from "../../../../src/core/base/time/zone";
import { decodeArrow } from "../../../../src/core/spark/connect/arrow";
import { toFields } from "../../../../src/core/spark/connect/messages";

const fields = toFields({
  struct: {
    fields: [
      { name: "b", type: { binary: {} } },
      { name: "v", type: { variant: {} } },
    ],
  },
});
/** Written by pyarrow, whose LZ4 blocks refer back to each other. */
const batch = (codec) =>
  fs.readFileSync(new URL(`../../../fixtures/arrow/${codec}.arrows`, import.meta.url));

test.each(["lz4", "zstd"])("a batch with a variant is read from %s", (codec) => {
  const [[bytes, missing], variants] = decodeArrow(batch(codec), fields, UTC);
  expect(Buffer.from(bytes).toString()).toBe("abc".repeat(50_000));
  expect([missing, variants]).toEqual([null, ["7", null]]);
});

test.each(["lz4", "zstd"])("a %s buffer that is shorter than it says is refused", (codec) => {
  const bytes = batch(codec);
  const length = Buffer.alloc(8);
  length.writeInt32LE(150_000);
  bytes.writeInt32LE(150_008, bytes.lastIndexOf(length));
  expect(() => decodeArrow(bytes, fields, UTC)).toThrow(/^Cannot read a batch.*wrong length/);
});
