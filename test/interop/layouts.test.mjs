import fc from "fast-check";
import { expect, test } from "vitest";
import { answerTo, argumentsOf, expectedAnswer } from "../support/cases.mjs";
import { layOut } from "../support/files.mjs";
import { layouts } from "../support/layouts.mjs";
import { usePeers } from "./support/peers.mjs";

const peer = usePeers();

test("random layouts give the schema, rows and errors of a real Spark", async () => {
  const seen = { rows: 0, partitions: 0, errors: 0 };
  await fc.assert(
    fc.asyncProperty(layouts, async (layout) => {
      const root = layOut(layout.files);
      const spark = await peer("spark_read", { paths: [`${root}/r`], options: layout.options });
      expect(await answerTo(layout, argumentsOf(layout, root), (out) => out)).toEqual(
        expectedAnswer({ spark }, expect),
      );
      seen.rows += Number(spark.rows?.length > 0);
      seen.partitions += Number(/ k: /.test(spark.schema));
      seen.errors += Number("error" in spark);
    }),
    { numRuns: Number(process.env.LAYOUTS ?? 120) },
  );
  expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(4);
});
