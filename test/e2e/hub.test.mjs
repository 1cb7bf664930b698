// A dataset from the Hub, from the packaged VSIX.
import { expect, test } from "vitest";
import { layOut } from "../support/files.mjs";
import { classes, pictures, texts, writeCard, writeShard } from "../support/hub.mjs";
import { quadrants } from "../support/pictures.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const png = await quadrants().png().toBuffer();
const root = layOut({ "pets/.gitattributes": "*.parquet filter=lfs\n" });
for (const [split, numbers] of Object.entries({ train: [0, 1, 1], test: [0] }))
  await writeShard(
    `${root}/pets/data/${split}-00000-of-00001.parquet`,
    pictures(numbers.map(() => png)),
    classes("breed", ["collie", "pug"], numbers),
  );
await writeShard(`${root}/pets/words/train-00000-of-00001.parquet`, texts("word", ["woof"]));
writeCard(`${root}/pets`, {
  default: { train: "data/train-*", test: "data/test-*" },
  words: { train: "words/train-*" },
});
const code = useWorkbench(root);

const lastCells = () =>
  code.panel.locator(".row:not(.head)").evaluateAll((rows) =>
    rows.map((row) =>
      [...row.children]
        .slice(-2)
        .map((cell) => cell.textContent)
        .join(),
    ),
  );

test("one right-click shows its pictures, splits and class names, and offers its other config", async () => {
  await code.open("pets");
  await code.expectStatus(/^4 rows/);
  await code.expectPictures(4);
  expect(await lastCells()).toEqual(["collie,test", "collie,train", "pug,train", "pug,train"]);
  await code.see(/there is also words/);

  await code.button("Change").click();
  await code.panel.getByRole("textbox", { name: "Hub config" }).fill("words");
  await code.button("Apply").click();
  await expect.poll(lastCells).toEqual(["woof,train"]);
});
