import { expect, test } from "vitest";
import { findDataFolders } from "../../src/extension/dataFolders";
import { layOut } from "../support/files.mjs";

test("offers folders of data and their parents, but no partition, source code or excluded folder", async () => {
  const root = layOut([
    "src/main.py",
    "node_modules/x/logo.png",
    "old/scans/a.pdf",
    "sets [1]/pets/cat/a.JPG",
    "table/k=1/part.bin",
    ".git/a.png",
  ]);
  const found = [];
  for await (const folder of findDataFolders(root, ["**/old"])) found.push(folder);
  expect(found).toEqual(["table", "sets [1]", "sets [1]/pets", "sets [1]/pets/cat"]);
});
