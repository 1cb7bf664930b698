// Folders that `datasets` and pyarrow wrote, as we read them, and as they come back from an export or an append.
import fs from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { cli, cliOutput, jsonLines } from "../support/cli.mjs";
import { temporaryFolder } from "../support/files.mjs";
import { usePeers } from "./support/peers.mjs";

const peer = usePeers({ modules: ["hub_tables"] });
const root = temporaryFolder();
beforeAll(() => peer("hub_build", { root }));

const fresh = () => `${temporaryFolder()}/out`;
const withoutNulls = (rows) => JSON.parse(JSON.stringify(rows, (_, value) => value ?? undefined));
const tidy = (rows) => withoutNulls(rows).sort((a, b) => a.id - b.id);
const ourRows = async (...args) => tidy(jsonLines(await cliOutput(["rows", ...args])));

async function load(path, config) {
  const { features, rows } = await peer("hub_load", { path, config });
  return { features, rows: tidy(rows) };
}

function copyOf(name) {
  const to = fresh();
  fs.cpSync(`${root}/${name}`, to, { recursive: true });
  return to;
}

const save = (name, to, ...flags) =>
  cli(["export", `${root}/${name}`, "--auto", "--to", to, ...flags]);
const SAVED = { status: 0 };

test.each([
  ["pushed", "pushed"],
  ["card-only", "card-only"],
  ["cache", "pushed"],
  ["cache/snapshots/abc123", "pushed"],
  ["folders", "folders"],
  ["lerobot", "lerobot"],
  ["configs", "configs", "photos"],
])("%s has the rows of load_dataset, and keeps them in an export", async (name, like, config) => {
  const theirs = await load(`${root}/${like}`, config);
  const { out, err } = await cli(["rows", `${root}/${name}`, "--auto"]);
  expect(tidy(jsonLines(out))).toEqual(theirs.rows);
  const flags = /Same rows with: (.*)/.exec(err)[1].split(" ");
  expect(await cliOutput(["rows", `${root}/${name}`, ...flags])).toBe(out);

  const to = fresh();
  expect(await save(name, to, "--as", "huggingface")).toMatchObject(SAVED);
  expect(await load(to)).toEqual(theirs);
});

test("another config is read by its name", async () => {
  const { rows } = await load(`${root}/configs`, "words");
  expect(await ourRows(`${root}/configs`, "--hub", "words")).toEqual(rows);
  const to = fresh();
  await save("configs", to, "--hub", "words", "--as", "huggingface");
  expect((await load(to)).rows).toEqual(rows);
});

test("one file keeps nested classes, and relative paths keep a picture that is held by its path", async () => {
  const to = `${fresh()}.parquet`;
  await save("pushed", to, "--as", "huggingface", "--relative-paths");
  const essence = ({ rows }) => rows.map(({ image, objects, tags }) => [image, objects, tags]);
  expect(essence(await load(to))).toEqual(essence(await load(`${root}/pushed`)));
});

test("img2dataset's Parquet opens, and exports as pictures without a path column", async () => {
  const rows = await ourRows(`${root}/img2dataset-parquet`, "--auto");
  expect(rows.map(({ caption, split }) => caption + split)).toEqual(["atrain", "btrain", "ctrain"]);
  const to = fresh();
  await save("img2dataset-parquet", to, "--as", "huggingface");
  const loaded = await load(to);
  expect(loaded.features.image).toMatch(/^Image/);
  expect(loaded.rows.map(({ image }) => image?.bytes)).toEqual(rows.map(({ jpg }) => jpg));
});

test.each(["files", "webdataset"])(
  "img2dataset's %s open as pictures with captions",
  async (output) => {
    const rows = await ourRows(`${root}/img2dataset-${output}`, "--auto");
    expect(rows.map(({ path, txt }) => [path.slice(-5), txt])).toEqual([
      ["0.jpg", "a"],
      ["1.jpg", "b"],
    ]);
  },
);

async function rowsOfAll(...names) {
  const rows = [];
  for (const name of names) rows.push(...(await load(`${root}/${name}`)).rows);
  return tidy(rows);
}

test("shards with different class lists get one numbering", async () => {
  const expected = await rowsOfAll("usual", "other");
  expect(await ourRows(`${root}/mixed`, "--auto")).toEqual(expected);
  const to = fresh();
  await cliOutput([
    "export",
    `${root}/mixed`,
    "--format",
    "parquet",
    "--to",
    to,
    "--as",
    "huggingface",
  ]);
  expect((await load(to)).rows).toEqual(expected);
});

test.each([
  ["pushed", "huggingface", ""],
  ["pushed", "parquet", ""],
  ["pushed", "parquet", "/data"],
  ["card-only", "huggingface", ""],
])("%s still loads after an append as %s to the folder '%s'", async (name, format, below) => {
  const to = copyOf(name);
  expect(await save("other", to + below, "--as", format, "--mode", "append")).toMatchObject(SAVED);
  const expected = await rowsOfAll(name, "other");
  expect((await load(to)).rows).toEqual(expected);
  expect(await ourRows(to, "--auto")).toEqual(expected);
  expect(fs.readFileSync(`${to}/README.md`, "utf8")).toMatch(/license: mit[^]*# Pets/);
});

test("an append goes to the config that is named, and is refused where it would outdate the card", async () => {
  const to = copyOf("configs");
  const files = () => fs.readdirSync(to, { recursive: true }).sort();
  const before = files();
  for (const [path, format] of [
    [to, "huggingface"],
    [to, "delta"],
    [`${to}/photos/train-more.parquet`, "parquet"],
  ])
    expect(await save("other", path, "--as", format, "--mode", "append")).toMatchObject({
      status: 1,
    });
  expect(files()).toEqual(before);
  await save("other", `${to}/sketches`, "--mode", "append");
  expect((await load(to, "sketches")).rows.map(({ id }) => id)).toEqual([5, 6, 7, 8]);
  expect(await load(to, "photos")).toEqual(await load(`${root}/configs`, "photos"));
});

test.each([
  ["pushed"],
  ["card-only", "--where", "label=fox", "--where", "split=test_hard"],
  ["configs"],
  ["lerobot"],
])("the code for %s gives our rows in Spark", async (name, ...flags) => {
  const args = [`${root}/${name}`, "--auto", ...flags];
  const theirs = await peer("spark_run", { code: await cliOutput(["code", ...args]) });
  expect(theirs).not.toEqual([]);
  expect(theirs).toEqual((await cliOutput(["rows", ...args])).trim().split("\n").sort());
});
