// What the real `datasets` makes of a Hugging Face export.
import fs from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { readStructure, writePng } from "../../src/core/media/kinds/png/chunks";
import { cliOutput } from "../support/cli.mjs";
import { expand } from "../support/datasets.mjs";
import { layOut, temporaryFolder } from "../support/files.mjs";
import { quadrants, wav } from "../support/pictures.mjs";
import { usePeers } from "./support/peers.mjs";

const peer = usePeers();
const png = await quadrants().png().toBuffer();
const fresh = () => `${temporaryFolder()}/out`;
const load = (path, more) => peer("datasets_splits", { path, cache: temporaryFolder(), ...more });
const save = (from, to, ...flags) =>
  cliOutput(["export", from, "--to", to, "--as", "huggingface", ...flags]);

/** Every file has a name and bytes of its own. */
function filesOf(bytes, extension, ...patterns) {
  const files = patterns.flatMap(expand).map((folder, i) => ({
    path: `${folder}/${i}.${extension}`,
    text: Buffer.concat([bytes, Buffer.of(i)]),
  }));
  return layOut(files);
}

function namedLabels(splits) {
  const namesIn = ({ classes, rows }) => rows.map(([, , label]) => classes[label] ?? label);
  return Object.fromEntries(Object.entries(splits).map(([name, split]) => [name, namesIn(split)]));
}

test.each([
  ["imagefolder", png, "png", ["--auto"]],
  ["imagefolder", png, "png", ["--recursive", "--label-from-folder"]],
  ["audiofolder", wav(), "wav", ["--auto", "--relative-paths"]],
  ["videofolder", Buffer.from("a film"), "mp4", ["--auto"]],
  ["pdffolder", Buffer.from("%PDF-1.4\n"), "pdf", ["--auto"]],
])("load_dataset gives what %s gives (%#)", async (builder, bytes, extension, flags) => {
  const root = filesOf(bytes, extension, "train/{cat,Dog,10,9}", "valid/{cat,fox}", "test/Dog");
  const to = fresh();
  await save(root, to, ...flags);
  const ours = await load(to);
  expect(Object.keys(ours)).toEqual(["train", "validation", "test"]);
  expect(ours).toEqual(await load(root, { builder }));
});

test("every extension that a builder of folders takes is exported as its feature", async () => {
  const features = Object.entries(await peer("datasets_extensions", {}));
  expect(features.map(([feature]) => feature)).toEqual(["Image", "Audio", "Video", "Pdf"]);
  for (const [feature, extensions] of features) {
    const to = fresh();
    const root = layOut([...new Set(extensions)].map((extension) => `a.${extension}`));
    await save(root, to, "--select", "content,_media");
    const { media, rows } = (await load(to)).train;
    expect([media, rows.length]).toEqual([feature, new Set(extensions).size]);
  }
});

test("splits that are appended one by one share their classes, and no stale cache is served", async () => {
  const root = filesOf(png, "png", "train/{bee,cat}", "val/{ant,cat}", "test");
  const [to, cache] = [fresh(), temporaryFolder()];
  for (const split of ["train", "val", "test"])
    await save(`${root}/${split}`, to, "--auto", "--mode", "append");
  expect(namedLabels(await load(to, { cache }))).toEqual({
    train: ["bee", "cat"],
    validation: ["ant", "cat"],
    test: [null],
  });
  // The same sizes and classes, but other rows.
  for (const order of ["{bee,cat}", "{cat,bee}"]) {
    await save(
      filesOf(png, "png", order),
      to,
      "--auto",
      "--select",
      "content,label",
      "--mode",
      "overwrite",
    );
    expect(namedLabels(await load(to, { cache })).train.join()).toBe(order.slice(1, -1));
  }
});

test("any text is a class name, and any column loads", async () => {
  const names = ["no", "007", "1e3", "~", "a: b #c", "'\"\\", "x\n---\ny: 1", "\x7f\x85\u2028😀"];
  const lines = names.map((label, i) =>
    JSON.stringify({
      file: `${i}.png`,
      label,
      split: "é 1",
      on: true,
      "a: b": { box: [[0.5]], n: 1 },
    }),
  );
  const folder = "d=2024-01-02/t=2024-01-02 03%3A04%3A05/dec=12345678901234567890123/i=1";
  const root = layOut({
    ...Object.fromEntries(names.map((_, i) => [`${folder}/${i}.png`, png])),
    "l.jsonl": lines.join("\n"),
  });
  const to = fresh();
  await save(root, to, "--labels", `${root}/l.jsonl`);
  expect(namedLabels(await load(to))).toEqual({ é_1: names });
});

test("a dataset as push_to_hub lays it out takes more rows, splits and classes", async () => {
  const hub = layOut({
    "data/": "",
    "README.md": `---
dataset_info:
  features:
  - name: image
    dtype: image
  - name: label
    dtype:
      class_label:
        names:
          '0': dog
          '1': fox
  splits:
  - name: train
    num_bytes: 100
    num_examples: 2
configs:
- config_name: default
  data_files:
  - split: train
    path: data/train-*
license: mit
---
Pets
`,
  });
  const flags = ["--auto", "--select", "content,label", "--mode", "append"];
  await save(
    filesOf(png, "png", "{dog,fox}"),
    `${hub}/data/train-00000-of-00001.parquet`,
    ...flags.slice(0, 3),
  );
  await save(filesOf(png, "png", "test/{ant,dog}", "train/dog"), hub, ...flags);
  expect(namedLabels(await load(hub))).toEqual({
    train: ["dog", "fox", "dog"],
    test: ["ant", "dog"],
  });
  expect(fs.readFileSync(`${hub}/README.md`, "utf8")).toMatch(
    /^---\nlicense: mit\n.*\n---\nPets\n$/s,
  );
});

test("after an export without problems, every picture decodes", async () => {
  const [header, ...rest] = readStructure(png).chunks.slice(0, -1);
  const hugeText = Buffer.concat([Buffer.from("k\0\0"), deflateSync(Buffer.alloc(2 << 20, "a"))]);
  const jpeg = await quadrants().jpeg().toBuffer();
  const root = layOut({
    "good.png": png,
    "good.jpg": jpeg,
    "cut.png": png.subarray(0, -40),
    "cut.jpg": jpeg.subarray(0, -40),
    "page.jpg": "<html>404</html>",
    "text.png": writePng([header, { name: "zTXt", data: hugeText }, ...rest]),
    "zeros.png": Buffer.alloc(500),
  });
  async function decodedAfter(...flags) {
    const path = fresh();
    await save(root, path, ...flags);
    return peer("datasets_decoded", { path, cache: temporaryFolder() });
  }
  await expect(decodedAfter()).rejects.toThrow(/truncated/);
  expect(await decodedAfter("--without-problems")).toBe(2);
});
