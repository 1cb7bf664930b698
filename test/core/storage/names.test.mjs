import { expect, test } from "vitest";
import { toLocation } from "../../../src/core/base/locations";
import { whyImpossible, whyWindowsRefuses } from "../../../src/core/storage/local/names";

test.each([
  ["12:30", 'Windows does not allow ":" in a name'],
  ["a\tb", 'Windows does not allow "\\t" in a name'],
  ["out.", "Windows does not allow a name to end in a dot or a space"],
  ["Aux.parquet", "Windows keeps the name Aux.parquet for a device"],
  ["console 😀 [1].parquet", undefined],
])("the name %j on Windows", (name, why) => {
  expect(whyWindowsRefuses(name)).toBe(why);
});

test.runIf(process.platform === "linux").each([
  ["win32", "Q:/out", "the drive Q: does not exist or is not connected"],
  ["darwin", "/Volumes/Photos/out", "the disk Photos is not connected"],
  ["linux", "/Volumes/a:b/out.", undefined],
])("on %s, %s", (platform, location, why) => {
  expect(whyImpossible(location, platform)).toBe(why);
});

test("a drive has a capital letter", () => {
  const machine = { windows: true, cwd: "d:\\work" };
  expect(toLocation("c:\\data", machine)).toBe("C:/data");
  expect(toLocation("data", machine)).toBe("D:/work/data");
});
