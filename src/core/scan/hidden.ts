// The names that Spark passes over.
import { BinaryFileError, messageOf } from "../base/errors";
import { refuseLongPattern, type NameTest } from "../base/glob";

export type HiddenTest = (name: string, isFolder: boolean) => boolean;

const startsHidden: NameTest = (name) => name[0] === "." || name[0] === "_";

/** RE2 has no lookaround. JavaScript has, but may backtrack, so it gets only patterns that cannot do so badly. */
function compileWithLookaround(pattern: string): NameTest {
  const bare = pattern.replace(/\\.|\[(?:\\.|[^\]])*\]/g, "x").replace(/\(\?/g, "(");
  if (
    /\)[*+{]/.test(bare) ||
    (bare.match(/[*+{]/g)?.length ?? 0) > 2 ||
    (bare.match(/[?|]/g)?.length ?? 0) > 12
  ) {
    throw new Error(
      "with lookaround it may not repeat a group, or have more than two of * + {} or twelve of ? |",
    );
  }
  const regex = new RegExp(pattern.replace(/^\(\?i\)/, ""), pattern.startsWith("(?i)") ? "i" : "");
  return (name) => regex.test(name);
}

async function compileSegmentRegex(pattern: string): Promise<NameTest> {
  if (!pattern) return () => false;
  refuseLongPattern(pattern);
  try {
    if (/\(\?<?[=!]/.test(pattern)) return compileWithLookaround(pattern);
    const { RE2JS } = await import("re2js");
    const regex = RE2JS.compile(pattern);
    return (name) => regex.test(name);
  } catch (error) {
    throw new BinaryFileError(
      `The option ignoredPathSegmentRegex cannot be "${pattern}": ${messageOf(error)}.`,
    );
  }
}

const PARQUET_SUMMARY = /^_(common_)?metadata[^=]*$/;

/** No option brings such a file back. */
export function isAlwaysHidden(name: string): boolean {
  return name.endsWith("._COPYING_") || (name[0] === "_" && PARQUET_SUMMARY.test(name));
}

/** Spark's rule for names that it passes over. `pattern` is the option `ignoredPathSegmentRegex`. */
export async function compileHiddenTest(pattern: string | undefined): Promise<HiddenTest> {
  const matches = pattern === undefined ? startsHidden : await compileSegmentRegex(pattern);
  return (name, isFolder) => {
    if (isAlwaysHidden(name)) return !isFolder || name.endsWith("._COPYING_");
    return matches(name) && !(name[0] === "_" && name.includes("="));
  };
}
