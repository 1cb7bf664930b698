import { expect, test } from "vitest";
import { createRows } from "../../../webview/model/rows";

function slowRows() {
  const asked = [];
  const rows = createRows({ rowCount: 1 }, 1, ({ quick }, signal) => {
    if (quick) return Promise.resolve([{ name: "a", unread: true }]);
    return new Promise((resolve, reject) => {
      asked.push(() => resolve([{ name: "a", cells: ["read"] }]));
      signal.addEventListener("abort", () => reject(signal.reason));
    });
  });
  return { rows, asked };
}

test("rows show before their files are read, which happens once", async () => {
  const { rows, asked } = slowRows();
  const { signal } = new AbortController();
  await rows.load(0, 1, signal);
  const fills = [rows.fill(0, 1, signal), rows.fill(0, 1, signal)];
  expect(rows.at(0)).toEqual({ name: "a", unread: true });
  asked[0]();
  await Promise.all([...fills, rows.fill(0, 1, signal)]);
  expect([rows.at(0).cells, asked.length]).toEqual([["read"], 1]);
});

test("one caller's giving up does not fail another", async () => {
  const { rows, asked } = slowRows();
  const [first, second] = [new AbortController(), new AbortController()];
  await rows.load(0, 1, first.signal);
  const fills = [rows.fill(0, 1, first.signal), rows.fill(0, 1, second.signal)];
  first.abort();
  await expect(fills[0]).rejects.toThrow();
  await expect.poll(() => asked.length).toBe(2);
  asked[1]();
  await fills[1];
  expect(rows.at(0).cells).toEqual(["read"]);
});
