// Ordinary folders as labelled datasets, from the packaged VSIX.
import fs from "node:fs";
import { expect, test } from "vitest";
import { writeLabelledSample } from "../../harness/samples.mjs";
import { cliOutput } from "../support/cli.mjs";
import { expand } from "../support/datasets.mjs";
import { layOut } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const png = await quadrants().png().toBuffer();
const jpeg = await quadrants().jpeg().toBuffer();
const filled = (pattern, content) =>
  Object.fromEntries(expand(pattern).map((name) => [name, content]));
const captionsOf = (split) =>
  [0, 1].map((i) => `{"file_name": "${i}.png", "text": "${split} picture ${i}"}\n`).join("");

const root = layOut({
  ...filled("classes/{train,val}/{bird,fish}/{0,1}.jpg", jpeg),
  "classes/test/0.jpg": jpeg,
  "classes/README.md": "# Animals\n",
  "classes/train/bird/Thumbs.db": "thumbnails",
  ...filled("competition/train/000{0,1,2,3}.jpg", jpeg),
  "competition/test/9000.jpg": jpeg,
  "competition/labels.csv": "id,breed\n0000,collie\n0001,pug\n0002,collie\n0003,pug\n0004,pug\n",
  "competition/sample_submission.csv": "id,breed\n9000,pug\n",
  ...filled("captions/{train,test}/{0,1}.png", png),
  "captions/train/metadata.jsonl": captionsOf("train"),
  "captions/test/metadata.jsonl": captionsOf("test"),
  ...filled("yolo/images/{train,val}/{0,1}.jpg", jpeg),
  ...filled("yolo/labels/train/{0,1}.txt", "0 0.5 0.5 0.1 0.4\n"),
  ...filled("yolo/labels/val/{0,1}.txt", "1 0.5 0.5 0.2 0.4\n"),
  "yolo/data.yaml": "names: [thing, other]\n",
  ...filled("tagged/{a,b,c}.jpg", jpeg),
  "tagged/tags.csv": "file,tag\na.jpg,sea\na.jpg,sky\nb.jpg,sky\nc.jpg,<b>sand</b>\n",
});
// A copy for the test that saves choices, which would reach every later test.
fs.cpSync(`${root}/competition`, `${root}/contest`, { recursive: true });
await writeLabelledSample(root);
const code = useWorkbench(root);

/** The rows on screen, each as its path and its added values. */
const labelled = () =>
  code.panel.locator(".row:not(.head)").evaluateAll((rows) =>
    rows.map((row) => {
      const [path, , , , ...added] = [...row.children].map((cell) => cell.textContent);
      return [path, ...added].join(" | ");
    }),
  );
const addedHeaders = async () => (await code.headers()).slice(4);
const editor = () => code.panel.getByRole("dialog", { name: "Labels" });
const field = (name) => editor().getByRole("textbox", { name });

test.each([
  ["classes", 9, ["split", "label"], ["test/0.jpg | test | NULL", "val/fish/1.jpg | val | fish"]],
  [
    "competition",
    5,
    ["split", "breed"],
    ["test/9000.jpg | test | NULL", "train/0001.jpg | train | pug"],
  ],
  [
    "captions",
    4,
    ["split", "text"],
    ["test/1.png | test | test picture 1", "train/1.png | train | train picture 1"],
  ],
  [
    "yolo",
    4,
    ["split", "txt"],
    [
      "images/train/0.jpg | train | 0 0.5 0.5 0.1 0.4",
      "images/val/1.jpg | val | 1 0.5 0.5 0.2 0.4",
    ],
  ],
])("one right-click on %s shows its pictures and labels", async (name, count, columns, rows) => {
  await code.open(name);
  await code.expectStatus(new RegExp(`^${count} rows`));
  await code.expectPictures(count);
  expect(await addedHeaders()).toEqual(columns.map((column) => `${column} string`));
  expect(await labelled()).toEqual(expect.arrayContaining(rows));
  await code.see(/^Added split/);
});

test("Read as Spark does gives Spark's rows, also after the tab was hidden, and can be undone", async () => {
  await code.open("classes");
  await code.button("Read as Spark does").click();
  await expect.poll(labelled).toEqual(["README.md"]);
  await code.command("File: New Untitled Text File");
  await code.page.getByRole("tab", { name: /^classes/ }).click();
  await code.button("Find data and labels").click();
  await code.expectStatus(/^9 rows/);
  expect(await addedHeaders()).toEqual(["split string", "label string"]);
});

test("Change shows what a name would give, refuses a bad one, and the export has the result", async () => {
  await code.open("classes");
  await code.button("Change").click();
  await editor().getByText("bird, fish").waitFor();
  await field("Column of folder level 2").fill("length");
  await editor().getByText("The table already has a column length").waitFor();
  await field("Column of folder level 2").fill("animal");
  await field("File names").fill("{number}");
  await editor().getByText("number: 0, 1").waitFor();
  await code.button("Apply").click();
  await expect.poll(addedHeaders).toEqual(["split string", "animal string", "number string"]);

  await code.button("fish, 4 rows").click();
  await code.expectStatus(/^4 of 9/);
  await code.button("Export to Parquet").click();
  const exported = await code.acceptSave();
  await code.see(/Wrote 4 rows/);
  const flags = ["--format", "parquet", "--where", "animal=fish", "--where", "number=1"];
  expect((await cliOutput(["count", exported, ...flags])).trim()).toBe("2");
});

test("the label file and its key can be chosen, and the workspace keeps them", async () => {
  await code.open("contest");
  await code.button(/1 label line without a file, 1 file without a label line/).click();
  await code.see("labels.csv, line 6: 0004");
  await code.button("Change").click();
  await editor().getByText("Labels for 4 of 5 files; 1 line without a file").waitFor();
  await code.button("Remove labels.csv").click();
  await editor().getByLabel("Add a label file").selectOption("sample_submission.csv");
  await editor().getByLabel("Key").selectOption("breed");
  await editor().getByRole("alert").waitFor();
  await editor().getByLabel("Key").selectOption("id");
  await editor().getByText("Labels for 1 of").waitFor();
  await code.button("Save to Workspace").click();
  await expect.poll(labelled).toContain("test/9000.jpg | test | pug");
  const settings = JSON.parse(fs.readFileSync(`${root}/.vscode/settings.json`, "utf8"));
  expect(settings["binaryFile.datasets"]).toMatchObject({
    contest: { layout: ["{split}"], labels: ["sample_submission.csv"], labelsKey: "id" },
  });

  await code.closeAll();
  await code.open("contest");
  await code.see("Read as the workspace settings say.");
  await expect.poll(labelled).toContain("test/9000.jpg | test | pug");
});

test("the sample's gallery is captioned and grouped by added columns", async () => {
  const panel = await code.open("scenery");
  await code.see("Added split and label from the folders; season and rating from details.csv.");
  await code.button("Gallery").click();
  const firstCaption = () => panel.locator(".caption.chosen").first().textContent();
  await expect.poll(firstCaption).toBe("coast");
  await panel.getByLabel("Caption").selectOption("split");
  await expect.poll(firstCaption).toBe("train");
  await panel.getByLabel("Group by").selectOption("season");
  await code.see("season: autumn");
});

test("several labels for a file show as tags, and each is a filter", async () => {
  const panel = await code.open("tagged");
  await expect
    .poll(() => panel.locator(".cell .tag").allTextContents())
    .toEqual(["sea", "sky", "sky", "<b>sand</b>"]);
  await code.button("sky, 2 rows").click();
  await expect.poll(code.names).toEqual(["a.jpg", "b.jpg"]);
});

test("a Hugging Face export has the splits, the classes and relative paths, and opens again", async () => {
  await code.open("competition");
  await code.expectStatus(/^5 rows/);
  await code.button("Export…").click();
  await code.pick("Hugging Face dataset");
  await code.pick("Use the column breed as class labels");
  await code.picker.getByRole("button", { name: "OK" }).click();
  await code.answer("Export: Destination", "dogs_hf");
  await code.see(/2 splits: train \(4\), test \(1\)\. 2 classes: collie, pug\./);
  const flags = ["--format", "parquet", "--select", "path", "--limit", "1"];
  expect(await cliOutput(["rows", `${root}/dogs_hf`, ...flags])).toBe('{"path":"test/9000.jpg"}\n');
  await code.button("Open").click();
  await code.page.getByRole("tab", { name: /^dogs_hf/, selected: true }).waitFor();
  await code.expectPictures(5);
});

test("a label file that has gone is named, and can be taken out of the choices", async () => {
  const panel = await code.open("tagged");
  await code.see("Added tag from tags.csv.");
  fs.rmSync(`${root}/tagged/tags.csv`);
  await code.command("Binary File: Refresh");
  expect(await panel.getByRole("alert").textContent()).toContain(`${root}/tagged/tags.csv`);
  await code.button("Change Labels").click();
  await code.button("Remove tags.csv").click();
  await field("File names").fill("{letter}");
  await editor().getByText("letter: a, b, c").waitFor();
  await field("File names").press("Enter");
  await expect.poll(labelled).toEqual(["a.jpg | a", "b.jpg | b", "c.jpg | c"]);
});
