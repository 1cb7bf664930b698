import fc from "fast-check";
import { expect, test } from "vitest";
import { compileGlob, escapeGlob, expandSlashedBraces } from "../../../src/core/base/glob";

test.each([
  ["*.png", "a.png", true],
  ["*.png", "a.PNG", false],
  ["*", "line\nbreak", true],
  ["?", "😀", true],
  ["*.{jpg,png}", "a.jpg", true],
  ["{a,{b,c}d}", "cd", true],
  ["{a,{b,c}d}", "c", false],
  ["[a-c]x", "bx", true],
  ["[!a-c]x", "bx", false],
  ["[^a-c]x", "dx", true],
  ["a\\*", "a*", true],
  ["a\\*", "ab", false],
  ["a+(b).$", "a+(b).$", true],
])("%j on %j is %s", async (pattern, name, matches) => {
  expect((await compileGlob(pattern))(name)).toBe(matches);
});

test("an escaped name matches itself and nothing longer", async () => {
  const names = fc.string({ unit: fc.constantFrom(..."ab*?[]{},\\^$.|!-é😀 "), minLength: 1 });
  await fc.assert(
    fc.asyncProperty(names, async (name) => {
      const matches = await compileGlob(escapeGlob(name));
      expect([matches(name), matches(`${name}x`)]).toEqual([true, false]);
    }),
  );
});

// A backtracking engine would need longer than the age of the universe for these.
test.each([`${"*a".repeat(60)}*b`, `${"{a,aa}".repeat(100)}b`, `${"{*,*}".repeat(80)}b`])(
  "does not backtrack on %.20s…",
  async (pattern) => {
    const matches = await compileGlob(pattern);
    expect([matches("a".repeat(250)), matches(`${"a".repeat(150)}b`)]).toEqual([false, true]);
  },
);

test.each([
  ["{a", /not closed/],
  ["[a", /Illegal file pattern/],
  ["a".repeat(65_537), /limit of 65,536/],
  [`${"{".repeat(101)}${"}".repeat(101)}`, /100/],
])("refuses %.20s", async (pattern, message) => {
  await expect(compileGlob(pattern)).rejects.toThrow(message);
});

test("expands only the braces that span folders, up to a limit", () => {
  expect(expandSlashedBraces("{a/b,c}/*.{x,y}")).toEqual(["a/b/*.{x,y}", "c/*.{x,y}"]);
  expect(() => expandSlashedBraces("{a/b,c/d}".repeat(40))).toThrow(/10,000/);
});
