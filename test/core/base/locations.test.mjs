import { expect, test } from "vitest";
import {
  commonAncestor,
  originUri,
  parentOf,
  sparkPath,
  toLocation,
} from "../../../src/core/base/locations";

const WINDOWS = { windows: true, cwd: "C:\\work" };
const POSIX = { windows: false, cwd: "/work" };

test.each([
  ["C:\\data\\a b.png", "file:/C:/data/a b.png"],
  ["data\\..\\x\\*.png", "file:/C:/work/x/*.png"],
  ["\\data", "file:/C:/data"],
  ["D:", "file:/D:/"],
  ["file:/C:/data/", "file:/C:/data"],
  ["file:///C:/data", "file:/C:/data"],
  ["\\\\?\\C:\\data", "file:/C:/data"],
  ["\\\\server\\share\\x", "file://server/share/x"],
  ["\\\\?\\UNC\\server\\share\\x", "file://server/share/x"],
])("on Windows, %s is %s", (text, path) => {
  expect(sparkPath(toLocation(text, WINDOWS))).toBe(path);
});

test.each([
  ["a\\b", "/work/a\\b"],
  ["//a//b/./c/..", "/a/b"],
  ["file:///a%20b", "/a%20b"],
  ["C:x", "/work/C:x"],
  ["S3A://bucket/a/", "s3a://bucket/a"],
])("elsewhere, %s is %s", (text, location) => {
  expect(toLocation(text, POSIX)).toBe(location);
});

test.each([
  ["", /empty/],
  ["hdfs://host/x", /--remote/],
  ["s3:///x", /no bucket/],
  ["file://other/x", /another machine/],
])("refuses %j", (text, message) => {
  expect(() => toLocation(text, POSIX)).toThrow(message);
});

test("nothing lies above a drive, a share or a bucket", () => {
  expect(["C:/", "//server/share/", "s3://bucket/", "/"].map(parentOf)).toEqual(
    Array(4).fill(undefined),
  );
  expect(commonAncestor(["/d/img/a", "/d/img2/b"])).toBe("/d");
  expect(commonAncestor(["C:/a", "D:/a"])).toBe("");
});

test("an image's origin is escaped as Java does", () => {
  expect(originUri("/d/a b#é+[1].png")).toBe("file:///d/a%20b%23é+%5B1%5D.png");
  expect(originUri("C:/a b")).toBe("file:///C:/a%20b");
});
