// Each folder of test/fixtures/exports was written by that release. Users have such files, so never edit them.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { PROJECT } from "../../harness/tools.mjs";
import { read } from "../../src/core/library";
import { layOut, temporaryFolder, text } from "../support/files.mjs";

const KINDS = [
  ["one.parquet", "parquet"],
  ["parts", "parquet"],
  ["delta", "delta"],
  ["huggingface", "huggingface"],
];
const MODIFIED = new Date("2020-01-01T00:00:00Z");

function copyOf(release, name) {
  const path = `${temporaryFolder()}/${name}`;
  fs.cpSync(`${PROJECT}/test/fixtures/exports/${release}/${name}`, path, { recursive: true });
  return path;
}

describe("0.1.0", () => {
  test.each(KINDS)("%s opens whole, and takes more rows", async (name, format) => {
    const path = copyOf("0.1.0", name);
    const more = await read.load(layOut(["year=2025/c.png"]));
    await more.write.format(format).mode("append").save(path);
    const table = await read.format(format === "delta" ? "delta" : "parquet").load(path);
    const rows = (await table.collect()).map((row) => [
      row.year,
      text(row.content ?? row.image.bytes),
      row.length,
      row.modificationTime,
    ]);
    expect(rows.sort()).toEqual([
      [2023, "a.png", 5, MODIFIED],
      [2024, "b.png", 5, MODIFIED],
      [2025, "c.png", 5, MODIFIED],
    ]);
  });
});

// A layout, a label file, sidecars and facts, exported with relative paths.
describe("0.2.0", () => {
  const PNG = Buffer.from(
    "iVBORw0KGgoAAAANSUhEUgAAAAMAAAACCAIAAAASFvFNAAAACXBIWXMAAAPoAAAD6AG1e1JrAAAAEklEQVQImWP4z8AAQVDqPwMDAEHSBfsYFwTiAAAAAElFTkSuQmCC",
    "base64",
  );
  const FACTS = { type: "image/png", width: 3, height: 2, channels: 3 };
  const pet = (path, split, label, age, txt) => ({
    path,
    modificationTime: MODIFIED,
    length: PNG.length,
    content: PNG,
    split,
    label,
    age,
    txt,
    _media: { ...FACTS, duration: null, sampleRate: null, pages: null },
  });
  const STORED = [
    pet("test/dog/c.png", "test", "dog", null, "running"),
    pet("train/cat/a.png", "train", "cat", 3, "asleep"),
    pet("train/dog/b.png", "train", "dog", 12, null),
  ];
  const ADDED = pet("train/bird/d.png", "train", "bird", 1, "singing");
  const byPath = (a, b) => a.path.localeCompare(b.path);

  async function rowsOf(path) {
    const rows = await (await read.auto().load(path)).collect();
    return rows
      .map(({ image, content = image.bytes, ...row }) => ({
        ...row,
        content: Buffer.from(content),
      }))
      .sort(byPath);
  }

  /** Appends from a folder in another place, with one stored file and one new one. */
  async function appendTo(path, format, onlyNew = true) {
    const root = layOut({
      "train/cat/a.png": PNG,
      "train/bird/d.png": PNG,
      "train/bird/d.txt": "singing",
      "ages.csv": "file,age\na.png,3\nd.png,1\n",
    });
    const pets = await read
      .layout("{split}/{label}")
      .labels(`${root}/ages.csv`)
      .sidecar("txt")
      .load(root);
    const writer = pets.select("*", "_media").write.format(format).mode("append");
    await writer.option("relativePaths", true).option("onlyNew", onlyNew).save(path);
  }

  test.each(KINDS)("%s opens whole, and takes the rows that it lacks", async (name, format) => {
    const path = copyOf("0.2.0", name);
    expect(await rowsOf(path)).toEqual(STORED);
    await appendTo(path, format);
    expect(await rowsOf(path)).toEqual([...STORED, ADDED].sort(byPath));
  });

  test("the Delta checkpoint stands for the commits before it, and its statistics reach the next", async () => {
    const path = copyOf("0.2.0", "delta");
    const inLog = (version, ending) =>
      `${path}/_delta_log/${String(version).padStart(20, "0")}.${ending}`;
    for (let version = 0; version < 10; version++) fs.rmSync(inLog(version, "json"));
    expect(await rowsOf(path)).toEqual(STORED);

    for (let version = 12; version <= 20; version++) await appendTo(path, "delta", false);
    const checkpoint = await read.format("parquet").load(inLog(20, "checkpoint.parquet"));
    const files = (await checkpoint.collect()).filter(({ add }) => add);
    expect(files.map(({ add }) => JSON.parse(add.stats))).toContainEqual(
      expect.objectContaining({
        numRecords: 1,
        maxValues: expect.objectContaining({ path: "train/dog/b.png", age: 12, _media: FACTS }),
      }),
    );
  });

  test("the dataset's card keeps its splits and the numbers of its classes", async () => {
    const path = copyOf("0.2.0", "huggingface");
    await appendTo(path, "huggingface");
    const card = parse(fs.readFileSync(`${path}/README.md`, "utf8").split("---\n")[1]);
    const { features, splits } = card.dataset_info;
    const { names } = features.find(({ name }) => name === "label").dtype.class_label;
    expect(names).toEqual({ 0: "cat", 1: "dog", 2: "bird" });
    expect(splits).toMatchObject([
      { name: "train", num_examples: 3 },
      { name: "test", num_examples: 1 },
    ]);
  });
});
