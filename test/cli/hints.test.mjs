import { expect, test } from "vitest";
import { read } from "../../src/core/library";
import { cli } from "../support/cli.mjs";
import { folderOf } from "../support/datasets.mjs";
import { packedZip } from "../support/packed.mjs";

const cwd = folderOf("pets/{cat,dog}/1.jpg", "flat/1.jpg", {
  "pets.zip": packedZip({ "1.jpg": "1" }),
});
const flat = await read.load(`${cwd}/flat`);
await flat.write.save(`${cwd}/one.parquet`);
await flat.write.format("delta").save(`${cwd}/table`);

test.concurrent.for([
  ["count pets", 0, /subfolders .* Try --auto/],
  ["count one.parquet", 0, /Add --auto to read the table/],
  ["count table", 0, /Add --auto to read the table/],
  ["count pets.zip", 0, /Add --auto or --archives/],
  ["count pets --where label=cat", 1, /become columns with --auto.\n.*no column "label"/],
  ["count flat --where _media.widht=3", 1, /one of these\? _media.width,/],
  ["export flat --format parquet --to a.parquet", 1, /--as what is written.\n.*not a Parquet/],
  ["export flat --to b.delta", 0, /Without --as, an export is Parquet/],
])("`%s` names what was probably meant", async ([words, status, hint], { expect }) => {
  expect(await cli(words.split(" "), { cwd })).toMatchObject({
    status,
    err: expect.stringMatching(hint),
  });
});

test("what was meant gets no hint", async () => {
  const commands = [
    "count table --format delta",
    "count pets.zip --archives",
    "export flat --to c.delta --as delta",
  ];
  const results = await Promise.all(commands.map((words) => cli(words.split(" "), { cwd })));
  expect(results.map(({ status, err }) => [status, err])).toEqual(commands.map(() => [0, ""]));
});
