// Random folders, with the names that trip readers up.
import fc from "fast-check";

const PLAIN = ["a", "b c", "cat", "_skip", ".git", "é", "x.y"];
const VALUES = [
  "1",
  "007",
  "-3",
  "2.5",
  "1e3",
  "cat",
  "a%20b",
  "2024-01-02",
  "2024-01-02 03%3A04%3A05",
  "12345678901",
  "__HIVE_DEFAULT_PARTITION__",
];
const NAMES = [
  "a.png",
  "B.JPG",
  "c.jpg",
  "_DSC1.JPG",
  ".DS_Store",
  "d e.txt",
  "ü+#.png",
  "_SUCCESS",
  "f._COPYING_",
  "g[1].png",
  "100%.png",
];

const partition = (name) => fc.constantFrom(...VALUES).map((value) => `${name}=${value}`);
const FOLDERS = {
  plain: fc.array(fc.constantFrom(...PLAIN), { maxLength: 3 }),
  partitioned: fc.tuple(partition("k"), partition("n")),
  mixed: fc.array(fc.oneof(fc.constantFrom(...PLAIN), partition("k"), partition("n")), {
    maxLength: 2,
  }),
};

const filesUnder = (folders) =>
  fc.uniqueArray(
    fc.record({
      path: fc
        .tuple(folders, fc.constantFrom(...NAMES))
        .map(([parents, name]) => ["r", ...parents, name].join("/")),
      text: fc.constantFrom("one", "three", "seven..", ""),
      time: fc.constantFrom("2019-05-01T10:00:00.123+00:00", "2021-05-01T10:00:00+00:00"),
    }),
    { selector: ({ path }) => path, minLength: 1, maxLength: 12 },
  );

/** In the shape of a recorded case. */
export const layouts = fc.record({
  files: fc.oneof(
    ...Object.values(FOLDERS).map(filesUnder),
    filesUnder(fc.oneof({ arbitrary: FOLDERS.partitioned, weight: 5 }, FOLDERS.plain)),
  ),
  load: fc.constant(["$ROOT/r"]),
  options: fc.record(
    {
      recursiveFileLookup: fc.constantFrom("true", "false", "false"),
      pathGlobFilter: fc.constantFrom("*.png", "*.{jpg,JPG}", "[a-d]*", "*"),
      modifiedAfter: fc.constantFrom("2020-01-01T00:00:00", "2010-01-01T00:00:00"),
      ignoreInvalidPartitionPaths: fc.constant("true"),
    },
    { requiredKeys: [], noNullPrototype: true },
  ),
});
