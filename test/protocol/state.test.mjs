import { expect, test } from "vitest";
import { newState, restoreState } from "../../src/protocol/state";

// Users have this saved. It must open whole in every later release, so never edit it.
const VERSION_1 = {
  version: 1,
  source: { paths: ["/data/photos"], literal: true, remote: "sc://cluster:15002" },
  reading: { format: "image", options: { pathGlobFilter: "*.jpg" } },
  undecided: false,
  filters: [
    { kind: "search", text: "img" },
    { kind: "in", column: "label", values: ["cat", null] },
    { kind: "compare", column: "length", op: ">=", value: "10" },
    { kind: "folder", values: ["file:/data/photos/a"] },
    { kind: "extension", values: ["jpg"] },
  ],
  finding: "corrupt",
  sort: { column: "length", descending: true },
  groupBy: "column:label",
  layout: "gallery",
  columns: {
    order: ["label", "path"],
    hidden: ["length"],
    pinned: ["label"],
    widths: [["path", 300]],
  },
  thumbnailSize: 80,
  tileSize: 200,
  summaryOpen: false,
  detailOpen: true,
  top: 120,
  cursor: 125,
  selection: [[125, 130]],
};

test("saved state of version 1 comes back whole", () => {
  expect(restoreState(JSON.parse(JSON.stringify(VERSION_1)))).toMatchObject(VERSION_1);
});

// Saved by a panel of 0.2.0, on archives with a layout, a label file, sidecars and media facts. Never edit it either.
const RELEASE_0_2 = {
  version: 1,
  source: { paths: ["/data/pets"], literal: true },
  reading: {
    format: "binaryFile",
    options: { "spark.sql.files.archive.reader.enabled": "true", wholeFile: "false" },
    dataset: {
      labels: ["/data/pets/ages.csv"],
      sidecar: ["txt"],
      leaveOut: ["README.md"],
      layout: ["{split}/{label}"],
    },
  },
  undecided: false,
  filters: [{ kind: "compare", column: "_media.width", op: ">=", value: "100" }],
  layout: "gallery",
  columns: { order: [], hidden: [], pinned: [], widths: [] },
  thumbnailSize: 56,
  tileSize: 144,
  detailOpen: false,
  top: 0,
  cursor: 0,
  selection: [],
  facts: true,
  sort: { column: "length", descending: false },
  caption: "txt",
  groupBy: "column:label",
};

test("the state that 0.2.0 saved comes back whole", () => {
  expect(restoreState(structuredClone(RELEASE_0_2))).toEqual(RELEASE_0_2);
});

test("a damaged part takes its default, and the rest stays", () => {
  const { top, filters } = newState(VERSION_1.source, {});
  expect(restoreState({ ...VERSION_1, top: -5, filters: "x" })).toMatchObject({
    ...VERSION_1,
    top,
    filters,
  });
  expect([undefined, "x", { version: 1 }].map(restoreState)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test("a dataset's choices are saved, and a state without them gets none", () => {
  const dataset = {
    layout: ["{split}/{label}"],
    nameLayout: "{id}_*",
    labels: ["/data/photos/labels.csv"],
    labelsKey: "file",
    sidecar: ["txt"],
    leaveOut: ["README.md"],
  };
  const saved = { ...VERSION_1, reading: { ...VERSION_1.reading, dataset }, caption: "label" };
  expect(restoreState(saved)).toMatchObject(saved);
  expect(restoreState(VERSION_1).reading).toEqual(VERSION_1.reading);
});

test.each(["crossing", "duplicate"])("a state saved with the finding %s opens", (finding) => {
  const source = { paths: ["/data"], literal: true };
  expect(restoreState({ version: 1, source, finding })).toMatchObject({ source, finding });
});
