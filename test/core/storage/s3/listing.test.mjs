import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "../../../../src/core/library";
import { compileHiddenTest } from "../../../../src/core/scan/hidden";
import { walkPaths } from "../../../../src/core/scan/walk";
import { createS3Storage } from "../../../../src/core/storage/s3/storage";
import { entryPath } from "../../../../src/core/table/fileIndex";
import { refusal, startS3 } from "./fakeS3.mjs";

const many = (count, keyOf) => Array.from({ length: count }, (_, i) => keyOf(i));
const count = async (path) => (await read.option("recursiveFileLookup", true).load(path)).count();
const FOLDERS = many(3000, (i) => `d/${i}/in/a.png`);
const BINARY_TREE = many(3000, (i) => `d/${[...i.toString(2).padStart(12, "0")].join("/")}/a`);

test.each([
  ["side by side", FOLDERS, "b/d", 10],
  ["under a glob", FOLDERS, "b/d/*", 12],
  ["under a glob of several levels", FOLDERS, "b/d/*/in/*.png", 12],
  ["in a deep tree", BINARY_TREE, "b/d", 16],
  ["in a directory bucket", FOLDERS, "b--usw2-az1--x-s3/d", 12],
])("3,000 folders %s take few requests", async (_, keys, path, most) => {
  const s3 = await startS3(keys, { directory: path.includes("--x-s3") });
  expect(await count(`s3://${path}`)).toBe(3000);
  expect(s3.requests.length).toBeLessThanOrEqual(most);
});

test("a large folder's keys are listed once", async () => {
  const s3 = await startS3(
    many(600, (i) => `d/${i % 4}/${i}`),
    { pageSize: 100 },
  );
  expect(await count("s3://b/d")).toBe(600);
  expect(s3.listed).toBeLessThan(750);
});

test("a subtree that is hidden, or that a glob misses, is not listed through", async () => {
  const unread = ["d/.git", "d/a/_tmp", "d/ab", "d/b-side"].flatMap((folder) =>
    many(500, (i) => `${folder}/${i}`),
  );
  const s3 = await startS3([...unread, "d/a/x", "d/b/x", "d/c/x"], { pageSize: 20 });
  expect(await count("s3://b/d/?")).toBe(3);
  expect(s3.listed).toBeLessThan(100);
});

test("a directory bucket takes a glob that starts with text", async () => {
  await startS3(["d/cat.png", "d/dog.png"], { directory: true });
  expect(await count("s3://b--usw2-az1--x-s3/d/c*")).toBe(1);
});

async function walked(storage, path) {
  const settings = { storages: async () => storage, isHidden: await compileHiddenTest() };
  const { entries, order, verdicts, causes } = await walkPaths([path], false, settings);
  const describe = (at) => [
    entryPath(entries, at),
    entries.sizes[at],
    verdicts[at],
    causes.get(at),
  ];
  return Array.from(order, describe);
}

test.each([
  ["keeps to the rules", {}],
  ["ignores start-after", { ignoresStartAfter: true }],
  ["lists in another order", { directory: true }],
  [
    "allows no flat listing",
    { fault: ({ query }) => query["start-after"] && !query.delimiter && refusal(403, "No") },
  ],
])("a store that %s gives the walk that listing each folder gives", async (_, quirks) => {
  const s3 = await startS3([], quirks);
  const storage = createS3Storage({});
  const root = quirks.directory ? "s3://b--usw2-az1--x-s3" : "s3://b";
  const name = fc.constantFrom(..."aab", "a-b", "a0", "_h", "", "..", "😀", "\uFFFD", "a_$folder$");
  const key = fc.array(name, { minLength: 1, maxLength: 4 }).map((names) => names.join("/"));
  const keys = fc.array(key, { maxLength: 40, size: "max" });
  const path = fc.constantFrom("", "/d", "/d/*", "/d/*/a", "/d/*/a*");
  await fc.assert(
    fc.asyncProperty(keys, path, fc.integer({ min: 2, max: 12 }), async (keys, path, pageSize) => {
      const objects = ["a/a/a", ...keys].map((key) => [`d/${key}`, { bytes: Buffer.from(key) }]);
      Object.assign(s3, { pageSize, objects: new Map(objects) });
      const expected = await walked({ ...storage, forWalk: undefined }, root + path);
      expect(await walked(storage, root + path)).toEqual(expected);
    }),
    { numRuns: Number(process.env.LAYOUTS ?? 12) },
  );
});
