import { expect, test } from "vitest";
import { draftOf, joinList, readingOf, splitList, withLevel } from "../../../webview/model/choices";

const readingWith = (dataset) => ({ format: "binaryFile", options: {}, dataset });

function afterTyping(layout, ...entries) {
  const opened = readingWith(layout && { layout });
  let draft = draftOf(opened);
  for (const [depth, text] of entries) draft = { ...draft, levels: withLevel(draft, depth, text) };
  return readingOf(draft, opened);
}

test("choices that are not edited come back as they were", () => {
  const layout = ["{split}/unknown", "images/{a}_{b}/*/{label}"];
  const opened = readingWith({ layout, labels: ["/a.csv"], labelsKey: "id", leaveOut: ["a,b"] });
  expect(readingOf(draftOf(opened), opened)).toEqual(opened);
});

test.each([
  [undefined, [[1, " label "]], ["*/{label}"]],
  [["{split}/{label}"], [[1, ""]], ["{split}"]],
  [["{split}"], [[0, "{a}-*"]], ["{a}-*"]],
  [
    ["{split}/unknown", "{split}/{label}"],
    [
      [0, ""],
      [0, "part"],
    ],
    ["{part}/unknown", "{part}/{label}"],
  ],
])("%j with %j typed is %j", (layout, entries, expected) => {
  expect(afterTyping(layout, ...entries).dataset.layout).toEqual(expected);
});

test("without its last column, a layout leaves its subfolders read", () => {
  expect(afterTyping(["{label}"], [0, ""])).toEqual({
    format: "binaryFile",
    options: { recursiveFileLookup: "true" },
  });
});

test("a comma in a glob does not split it", () => {
  expect(splitList(joinList(["*.{a,b}", "x, y.txt", "z"]))).toEqual(["*.{a,b}", "x\\, y.txt", "z"]);
});
