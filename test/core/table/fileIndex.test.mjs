import fc from "fast-check";
import { expect, test } from "vitest";
import { addFolder, emptyEntries, fileAt, sliceIndex } from "../../../src/core/table/fileIndex";

function indexOf(counts) {
  const entries = emptyEntries();
  counts.forEach((count, folder) => {
    const numbers = Array.from({ length: count }, (_, i) => entries.count + i);
    const names = numbers.map((n) => `${"é".repeat(n % 3)}${n}`).join("/");
    addFolder(
      entries,
      `/d${folder}`,
      names,
      numbers,
      numbers.map((n) => 1.6e12 + n),
    );
  });
  const rows = Uint32Array.from({ length: entries.count }, (_, i) => i);
  return { entries, rows, partitions: [{ field: {}, values: counts.map((_, i) => `v${i}`) }] };
}

const describeRow = (index, row) => ({
  ...fileAt(index, row),
  value: index.partitions[0].values[index.entries.folderOf[index.rows[row]]],
});

test("a slice of the index holds the same files, for any choice and order of rows", () => {
  const counts = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1, maxLength: 5 });
  // Mostly to the next row, so that runs form and cross from one folder into another.
  const steps = fc.array(fc.constantFrom(1, 1, 1, 1, 0, 2, 7), { maxLength: 40, size: "max" });
  fc.assert(
    fc.property(counts, steps, (counts, steps) => {
      const index = indexOf(counts);
      let at = 0;
      const rows = steps.map((step) => (at = (at + step) % index.rows.length));
      const slice = sliceIndex(index, Uint32Array.from(rows));
      expect([...slice.rows.keys()].map((row) => describeRow(slice, row))).toEqual(
        rows.map((row) => describeRow(index, row)),
      );
    }),
  );
});
