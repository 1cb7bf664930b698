import { expect, test } from "vitest";
import { toLocation } from "../../src/core/base/locations";
import { readEntry, withEntry } from "../../src/extension/datasetSetting";

const place = { folder: toLocation("/project/data/dogs"), workspace: toLocation("/project") };
const dataset = {
  layout: ["{split}"],
  labels: [toLocation("/project/data/labels.csv")],
  labelsKey: "id",
};
const reading = { format: "binaryFile", options: { pathGlobFilter: "*.jpg" }, dataset };

test("an entry has relative paths, and gives the reading back in another checkout", () => {
  const entries = withEntry({ other: {} }, place, reading);
  expect(entries).toEqual({
    other: {},
    "data/dogs": { ...dataset, labels: ["../labels.csv"], options: reading.options },
  });
  expect(
    readEntry(
      entries,
      { folder: toLocation("/copy/data/dogs"), workspace: toLocation("/copy") },
      {},
    ),
  ).toEqual({
    ...reading,
    dataset: { ...dataset, labels: [toLocation("/copy/data/labels.csv")] },
  });
});

test.each(["data/dogs/", "./data/dogs", "data\\dogs"])("the key %s names the folder", (key) => {
  expect(readEntry({ [key]: { sidecar: ["txt"] } }, place, {})?.dataset).toEqual({
    sidecar: ["txt"],
  });
});

test.each([
  [{ layout: "{label}" }, /layout is not valid/],
  [{ lables: [] }, /lables is not valid/],
  [{ labels: ["../../../labels.csv"] }, /inside the workspace/],
  [{ labels: ["/labels.csv"] }, /relative path/],
])("%j is refused", (entry, cause) => {
  expect(() => readEntry({ "data/dogs": entry }, place, {})).toThrow(cause);
});
