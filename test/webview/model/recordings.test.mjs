import { expect, test } from "vitest";
import { barsOf, formatTime } from "../../../webview/model/recordings";

test("a time is as precise as its recording's length calls for", () => {
  const durations = [0.25, 4.21, 10, 59.7, 187, 3727];
  expect(durations.map((each) => formatTime(each)).join()).toBe(
    "0.25 s,4.2 s,0:10,1:00,3:07,1:02:07",
  );
  expect(formatTime(4.21, 187)).toBe("0:04");
});

test("fewer bars lose no peak, and more leave no gap", () => {
  expect(barsOf(Uint8Array.of(0, 0, 9, 1, 2, 0), 2)).toEqual([9, 2]);
  expect(barsOf(Uint8Array.of(3, 7), 4)).toEqual([3, 3, 7, 7]);
});
