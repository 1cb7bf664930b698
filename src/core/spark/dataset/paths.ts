// The parts of a file's path, as Spark works them out.
import type { Format } from "../../base/formats";
import { call, column, variable, type Expression } from "../trees";
import type { DatasetFacts, RowPaths } from "./facts";

/** JavaScript and Java read this alike. */
export const EXTENSION = "(?<=[^/])\\.[^./]*$";

/** A pattern for just this text. It escapes no more than it must, since people read it. */
export function textPattern(text: string): string {
  return text.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&");
}

export function anyOf(patterns: string[]): string {
  const distinct = [...new Set(patterns)];
  return distinct.length === 1 ? distinct[0] : `(?:${distinct.join("|")})`;
}

export function withoutExtension(path: Expression): Expression {
  return call("regexp_replace", path, EXTENSION, "");
}

export function lastLevels(path: Expression, count: number): Expression {
  return call("substring_index", path, "/", -count);
}

/** `image.origin` would do, but Spark decodes the picture to give it. */
function pathFromMetadata(): Expression {
  const uri = column("_metadata", "file_path");
  const decoded = call("url_decode", call("regexp_replace", uri, "\\+", "%2B"));
  return variable("path", "The path of each row's file", decoded);
}

/** `train.zip!/cat/a.jpg` becomes `train/cat/a.jpg`. */
function withArchiveAsFolder(path: Expression): Expression {
  return call("regexp_replace", path, "(?is)^(.*?)\\.(?:zip|tar|tar\\.gz|tgz)!/", "$1/");
}

export function rowPaths(format: Format, { rootPattern, archives }: DatasetFacts): RowPaths {
  const path = format === "binaryFile" ? column("path") : pathFromMetadata();
  const input = call("regexp_replace", path, rootPattern, "");
  const below = archives ? withArchiveAsFolder(input) : input;
  return { path, below: variable("below", "The path below the input", below) };
}

/** `roots` are patterns for folders, or for archives with their `!`. An input that is a file leaves just its name. */
export function rootPatternOf(roots: string[], mayBeFiles: boolean): string {
  const deepestFirst = roots.toSorted((a, b) => b.length - a.length);
  const starts = deepestFirst.map((root) => `${root.replace(/\/$/, "")}/`);
  return `^${anyOf(mayBeFiles ? [...starts, "(?s:.*/)"] : starts)}`;
}
