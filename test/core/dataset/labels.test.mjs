import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { addedValues, folderOf, reasonsIn } from "../../support/datasets.mjs";

const everyFolder = read.option("recursiveFileLookup", true);

/** `labels` are the label files' names and texts. Gives each file's `y`. */
async function joined(files, labels, reader = everyFolder) {
  const root = folderOf(...files.split(" "), labels);
  const values = await addedValues(
    root,
    reader.labels(Object.keys(labels).map((name) => `${root}/${name}`)),
  );
  return Object.fromEntries(Object.entries(values).map(([name, { y }]) => [name, y]));
}

const csv = (...lines) => ({ "l.csv": `${lines.join("\n")}\n` });

test.each([
  ["paths", "x/Été.jpg", "x/b.jpg"],
  ["dotted paths", "./x/Été.jpg", "z/../x/b.jpg"],
  ["backslashes", "x\\Été.jpg", ".\\x\\b.jpg"],
  ["another machine's folders", "C:\\Users\\a\\set\\x\\Été.jpg", "C:\\Users\\a\\set\\x\\b.jpg"],
  ["folders that we lack", "/mnt/raw/Été.jpg", "/mnt/more/b.jpg"],
  ["addresses", "https://example.com/x/Été.jpg", "https://example.com/x/b.jpg"],
  ["names", "Été.jpg", "b.jpg"],
  ["stems", "Été", "b"],
  ["paths without extensions", "x/Été", "x/b"],
  ["another letter case", "X/ÉTÉ.JPG", "x/B.jpg"],
  ["decomposed accents", "E\u0301te\u0301.jpg", "b.jpg"],
])("keys may be %s", async (_, one, two) => {
  expect(await joined("x/{Été,b,c}.jpg", csv("y,k", `p,${one}`, `q,${two}`))).toEqual({
    "x/Été.jpg": "p",
    "x/b.jpg": "q",
    "x/c.jpg": null,
  });
});

test("a key is text, so its zeros matter", async () => {
  expect(await joined("{007,7}.jpg", csv("id,y", "007,a", "7,b"))).toEqual({
    "007.jpg": "a",
    "7.jpg": "b",
  });
});

test("one rule is used for all lines", async () => {
  expect(await joined("{a,b,c}.jpg", csv("id,y", "a,1", "b,2", "c.jpg,3"))).toEqual({
    "a.jpg": 1,
    "b.jpg": 2,
    "c.jpg": null,
  });
});

test("a class number is not taken for the key", async () => {
  expect(await joined("{0,1,2}.jpg", csv("y,n", "1,0", "0,1", "1,2"))).toEqual({
    "0.jpg": 1,
    "1.jpg": 0,
    "2.jpg": 1,
  });
});

test("a first line that names a file is no header", async () => {
  const root = folderOf("{a,b}.jpg", csv("a.jpg,cat", "b.jpg,dog"));
  expect(await addedValues(root, read.labels(`${root}/l.csv`))).toEqual({
    "a.jpg": { _c1: "cat" },
    "b.jpg": { _c1: "dog" },
  });
});

test.runIf(process.platform === "linux")(
  "files that differ only in case keep their own lines",
  async () => {
    expect(await joined("{a,A}.jpg", csv("k,y", "a.jpg,1", "A.jpg,2"))).toEqual({
      "a.jpg": 1,
      "A.jpg": 2,
    });
  },
);

test.each([
  [
    "cat/2.jpg dog/1.jpg",
    csv("k,y", "cat/1.jpg,c", "cat/2.jpg,c"),
    { "cat/2.jpg": "c", "dog/1.jpg": null },
  ],
  [
    "train/2.jpg test/1.jpg",
    csv("k,y", "/old/train/1.jpg,c", "/old/train/2.jpg,c"),
    { "train/2.jpg": "c", "test/1.jpg": null },
  ],
  [
    "train/2.jpg test/1.jpg",
    { "train/l.csv": "k,y\n1.jpg,c\n2.jpg,c\n" },
    { "train/2.jpg": "c", "test/1.jpg": null },
  ],
])("the line of a missing file goes to no other: %#", async (files, labels, expected) => {
  expect(await joined(files, labels)).toEqual(expected);
});

test.each([
  ["its name", { "train.csv": "id,y\n1,a\n", "test.csv": "id,y\n1,b\n" }, ["a", null, "b"]],
  ["its folder", { "train/l.csv": "id,y\n1,a\n" }, ["a", null, null]],
  ["a column", csv("id,y,Usage", "1,a,Training", "1,b,test"), ["a", null, "b"]],
  ["the only split that has every key", csv("id,y", "1,a", "2,c"), ["a", "c", null]],
  ["its paths", csv("id,y", "D:\\d\\train\\1.jpg,a", "D:\\d\\test\\1.jpg,b"), ["a", null, "b"]],
])(
  "where names repeat between splits, a label file says which by %s",
  async (_, labels, [one, two, three]) => {
    expect(await joined("train/{1,2}.jpg test/1.jpg", labels)).toEqual({
      "train/1.jpg": one,
      "train/2.jpg": two,
      "test/1.jpg": three,
    });
  },
);

test.each([
  [
    "{train,test}/1.jpg",
    csv("id,y", "1,a"),
    /"1" on line 2 of .*l\.csv is ambiguous: .*test\/1\.jpg and .*train\/1\.jpg/,
  ],
  [
    "{a,b}.jpg",
    csv("left,right,y", "a.jpg,b.jpg,1", "b.jpg,a.jpg,0"),
    /"left" and "right" .* --labels-key/,
  ],
  [
    "0007.jpg",
    csv("id,y", "7,a"),
    /No column of .*l\.csv names a file: its first id is "7", and the first file is .*0007\.jpg/,
  ],
  ["a.jpg", csv("id", "a.jpg"), /no column besides its key/],
])("what cannot be joined is refused with its cause: %#", async (files, labels, message) => {
  await expect(joined(files, labels)).rejects.toThrow(message);
});

test("the key can be named", async () => {
  const labels = csv("left,y", "a.jpg,b.jpg", "b.jpg,a.jpg");
  expect(await joined("{a,b}.jpg", labels, read.labelsKey("LEFT"))).toEqual({
    "a.jpg": "b.jpg",
    "b.jpg": "a.jpg",
  });
  await expect(joined("a.jpg", labels, read.labelsKey("id"))).rejects.toThrow(
    /no column "id". It has left, y/,
  );
});

test("equal lines are one, and different ones make lists", async () => {
  expect(await joined("{a,b}.jpg", csv("k,y", "a,1", "a,1"))).toEqual({
    "a.jpg": 1,
    "b.jpg": null,
  });
  expect(await joined("{a,b,c}.jpg", csv("k,y", "a,2", "b,5", "a,1", "a,2"))).toEqual({
    "a.jpg": [2, 1],
    "b.jpg": [5],
    "c.jpg": null,
  });
});

test("files with other columns stand side by side, and a name that is taken is numbered", async () => {
  const root = folderOf("a.jpg", {
    "one.csv": "k,y\na,1\n",
    "two.jsonl": '{"id":"a","length":3,"box":{"w":2}}\n',
  });
  const reader = read.labels(`${root}/one.csv`).labels(`${root}/two.jsonl`);
  expect(await addedValues(root, reader)).toEqual({
    "a.jpg": { y: 1, length_2: 3, box: { w: 2 } },
  });
  expect(await (await reader.load(root)).where("box.w=2").select("box.w").collect()).toEqual([
    { w: 2 },
  ]);
});

test("explain lists the lines without a file and the files without a line, but no filtered file", async () => {
  const root = folderOf("{a,b}.jpg", "c.png", csv("k,y", "a.jpg,1", "", "gone.jpg,2", "c.png,3"));
  const df = await read.option("pathGlobFilter", "*.jpg").labels(`${root}/l.csv`).load(root);
  expect(reasonsIn(root, df)).toEqual({ "c.png": "filter", "l.csv": "label-file" });
  expect(df.explainLabels()).toEqual([
    { path: expect.stringMatching(/l\.csv$/), reason: "no-file", line: 4, key: "gone.jpg" },
    { path: expect.stringMatching(/b\.jpg$/), reason: "no-line" },
  ]);
});

test("keys that name files in unread subfolders are answered with the flag that reads them", async () => {
  await expect(joined("README clips/a.wav", csv("k,y", "a.wav,1"), read)).rejects.toThrow(
    "To read the 1 file in subfolders, add --recursive",
  );
});
