import { expect, test } from "vitest";
import { placeColumns, tally, withRoomForLabels } from "../../../webview/model/columns";

const COLUMNS = [
  { id: "path", look: "path" },
  { id: "content", look: "pictures" },
  { id: "label", look: "text", added: true },
  { id: "width", look: "number" },
];
const WIDTHS = [400, 100, 100, 100];

function widthsIn(room, arrangement) {
  const placed = placeColumns(COLUMNS, { order: [], hidden: [], pinned: [], ...arrangement });
  return withRoomForLabels(placed, WIDTHS, room);
}

test.each([
  [1000, 400],
  [600, 400],
  [550, 350],
  [300, 200],
])("in %i pixels the path takes %i, and the others keep theirs", (room, path) => {
  expect(widthsIn(room)).toEqual([path, 100, 100, 100]);
});

test.each([{ hidden: ["label"] }, { pinned: ["label"] }, { hidden: ["path"] }])(
  "a path that pushes no label out keeps its width: %j",
  (arrangement) => {
    expect(widthsIn(300, arrangement)).toEqual(WIDTHS);
  },
);

test("a caption counts the labels that repeat", () => {
  expect(tally(["WBC", "RBC", "RBC", "Platelets", "RBC"])).toBe("WBC, RBC ×3, Platelets");
});
