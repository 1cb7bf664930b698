// Layouts and the files to leave out, as Java's regular expressions.
import { expandSlashedBraces, translateGlob } from "../../base/glob";
import { columnsIn, folderColumns, type FolderPattern, type Piece } from "../../dataset/patterns";
import {
  call,
  literal,
  not,
  rlike,
  variable,
  when,
  where,
  type Case,
  type Expression,
  type Operation,
} from "../trees";
import type { RowPaths } from "./facts";
import { anyOf, lastLevels, textPattern, withoutExtension } from "./paths";

/** With more pieces, trying every way to cut a name that does not match could take long. */
const MOST_PIECES_TO_RETRY = 5;

function spellingsPattern(text: string): string {
  return anyOf([text, text.normalize("NFC"), text.normalize("NFD")].map(textPattern));
}

/** Only `wanted` gets a group. */
function piecesPattern(pieces: Piece[], wanted?: string): string {
  const parts = pieces.map((piece, i) => {
    if ("text" in piece) return spellingsPattern(piece.text);
    const gap = i === pieces.length - 1 ? "[^/]*" : "[^/]*?";
    return wanted !== undefined && piece.column === wanted ? `(${gap})` : gap;
  });
  if (pieces.length <= MOST_PIECES_TO_RETRY) return parts.join("");
  // A text's first place is as good as any later one, so nothing before it need be tried again.
  let settled = "";
  let open = "";
  for (const [i, part] of parts.entries()) {
    open += part;
    if (i === parts.length - 1 || !("text" in pieces[i])) continue;
    settled += `(?>${open})`;
    open = "";
  }
  return settled + open;
}

function levelsPattern(levels: FolderPattern, wanted?: string): string {
  return `^${levels.map((level) => `${piecesPattern(level, wanted)}/`).join("")}`;
}

/** A folder may lack the levels after these. */
function requiredLevels(pattern: FolderPattern): number {
  return pattern.findLastIndex((level) => level.some((piece) => "text" in piece)) + 1;
}

/** "" where the pattern gives the column nothing. */
function captureIn(below: Expression, pattern: FolderPattern, name: string): Expression {
  const depth = pattern.findIndex((level) => columnsIn(level).includes(name)) + 1;
  if (!depth) return literal("");
  const levels = pattern.slice(0, Math.max(depth, requiredLevels(pattern)));
  return call("regexp_extract", below, levelsPattern(levels, name), 1);
}

function firstCapture(below: Expression, patterns: FolderPattern[], name: string): Expression {
  const cases: Case[] = [];
  for (const pattern of patterns.slice(0, -1)) {
    const value = captureIn(below, pattern, name);
    const required = pattern.slice(0, requiredLevels(pattern));
    if (!required.length) return when(cases, value);
    cases.push({ condition: rlike(below, levelsPattern(required)), value });
  }
  return when(cases, captureIn(below, patterns.at(-1)!, name));
}

function addText(name: string, text: Expression): Operation {
  return { kind: "withColumn", name, value: call("nullif", text, literal("")) };
}

export function addLayout({ below }: RowPaths, patterns: FolderPattern[]): Operation[] {
  return folderColumns(patterns).map((name) => addText(name, firstCapture(below, patterns, name)));
}

export function addNameLayout({ path }: RowPaths, pieces: Piece[]): Operation[] {
  const bare = withoutExtension(lastLevels(path, 1));
  const stem = variable("stem", "The file's name without its extension", bare);
  return columnsIn(pieces).map((name) =>
    addText(name, call("regexp_extract", stem, `^${piecesPattern(pieces, name)}\\z`, 1)),
  );
}

function globPattern(glob: string): string {
  const levels = glob.split("/").filter((part) => part && part !== ".");
  const source = levels.map((level) => translateGlob(level, "[^/]").source).join("/");
  return (glob.includes("/") ? `^${source}` : source).replace(/\\x2E/gi, "\\.");
}

export function leaveOut({ path, below }: RowPaths, globs: string[]): Operation[] {
  if (!globs.length) return [];
  const expanded = globs.flatMap(expandSlashedBraces);
  const names = anyOf(expanded.map(globPattern));
  const text = expanded.some((glob) => glob.includes("/")) ? below : path;
  return [where(not(rlike(text, `(?iu)(?:^|/)${names}\\z`)))];
}
