import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { layOut, temporaryFolder } from "../../support/files.mjs";
import { openSession } from "../../support/session.mjs";

test.each([
  [["2023/a", "2024/b"], { recursiveFileLookup: "true" }],
  [["train/label=x/a", "test/label=y/b"], { ignoreInvalidPartitionPaths: "true" }],
  [["train/label=x/a", "test/b"], { recursiveFileLookup: "true" }],
  [["k=1/a", "j=2/b"], { recursiveFileLookup: "true" }],
  [["_DSC1.JPG", "_DSC2.JPG"], { ignoredPathSegmentRegex: "^\\." }],
  [["k=1/a", "k=2/b"], {}],
  [["a", "b", "sub/c"], {}],
])("%j opens with %j, which gives the library the same rows", async (files, options) => {
  const root = layOut(files);
  const { reading, table, adjustment } = (await openSession(root)).status();
  expect([
    reading.options,
    table.rowCount,
    await (await read.options(options).load(root)).count(),
  ]).toEqual([options, 2, 2]);
  expect(adjustment).toEqual(Object.keys(options).map((name) => expect.stringContaining(name))[0]);
});

test("the setting turns it off, and the failure then offers the fixes", async () => {
  const session = await openSession(layOut(["train/label=x/a", "test/label=y/b"]), {
    adjustOptions: false,
  });
  const { failure } = session.status();
  expect(failure.message).toMatch(/CONFLICTING_DIRECTORY_STRUCTURES[^]*test/);
  await session.read({ options: failure.fixes[0].options });
  expect(session.status()).toMatchObject({
    phase: "ready",
    failure: undefined,
    table: { rowCount: 2 },
  });
});

test("what the user turns off stays off, also after a refresh", async () => {
  const session = await openSession(layOut(["cat/a"]));
  await session.read({ options: {} });
  await session.read({}, true);
  expect(session.status()).toMatchObject({
    adjustment: undefined,
    table: { rowCount: 0, skipped: [{ reason: "subfolder" }] },
  });
});

test.each([
  ["t.parquet", "parquet", "parquet"],
  ["t", "parquet", "parquet"],
  ["t", "huggingface", "parquet"],
  ["t", "delta", "delta"],
])("an export to %s as %s opens as %s", async (name, as, format) => {
  const path = `${temporaryFolder()}/${name}`;
  await (
    await read.load(layOut(["k=1/a.png", "k=2/b.png", "k=2/c.png"]))
  ).write
    .format(as)
    .save(path);
  for (const options of [{}, { pathGlobFilter: "*.jpg" }])
    expect((await openSession(path, { options })).status()).toMatchObject({
      reading: { format },
      table: { rowCount: 3, skipped: [] },
    });
});
