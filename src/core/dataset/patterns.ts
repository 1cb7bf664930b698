// The patterns of `--layout` and `--name-layout`: text, `*` and `{column}`.
import { BinaryFileError } from "../base/errors";
import { formatCount } from "../base/words";
import { sameName } from "../table/types";

/** Text that must be there, or a gap that takes as little as it can and may fill a column. */
export type Piece = { text: string } | { column: string | undefined };

/** One pattern for each folder level. */
export type FolderPattern = Piece[][];

/** The text that each column took. One that took nothing is absent. */
export type Captures = Map<string, string>;

const MOST_CHARACTERS = 4096;

function badPattern(pattern: string, cause: string): BinaryFileError {
  return new BinaryFileError(`The layout "${pattern.slice(0, 200)}" cannot be used: ${cause}.`);
}

function parsePieces(part: string, pattern: string): Piece[] {
  const tokens = part.match(/\{[^{}]*\}|\*+|[^{}*]+|[{}]/g) ?? [];
  return tokens.map((token) => {
    if (token === "{" || token === "}") throw badPattern(pattern, `a ${token} has no partner`);
    if (token[0] === "*") return { column: undefined };
    if (token[0] !== "{") return { text: token };
    const column = token.slice(1, -1).trim();
    if (!column) throw badPattern(pattern, "{} needs a column's name, such as {label}");
    return { column };
  });
}

export function columnsIn(pieces: Piece[]): string[] {
  return pieces.flatMap((piece) => ("column" in piece && piece.column ? [piece.column] : []));
}

function refuseMisuse(pattern: string, pieces: Piece[]): void {
  if (pattern.length > MOST_CHARACTERS)
    throw badPattern(
      pattern,
      `it is longer than the limit of ${formatCount(MOST_CHARACTERS)} characters`,
    );
  const names = columnsIn(pieces);
  const twice = names.find((name, i) => names.findIndex((other) => sameName(name, other)) < i);
  if (twice) throw badPattern(pattern, `it names ${twice} twice`);
}

export function parseFolderPattern(pattern: string): FolderPattern {
  if (pattern.includes("**"))
    throw badPattern(pattern, "** has no meaning here; write one * for each level");
  const parts = pattern.split(/[/\\]/).filter((part) => part && part !== ".");
  const levels = parts.map((part) => parsePieces(part, pattern));
  refuseMisuse(pattern, levels.flat());
  return levels;
}

export function parseNamePattern(pattern: string): Piece[] {
  if (pattern.includes("/")) throw badPattern(pattern, "a file's name holds no /");
  const pieces = parsePieces(pattern, pattern);
  refuseMisuse(pattern, pieces);
  if (!columnsIn(pieces).length) throw badPattern(pattern, "it names no column, as {label}_* does");
  return pieces;
}

/** The columns of several patterns, each once, in the order of their first mention. */
export function folderColumns(patterns: FolderPattern[]): string[] {
  return [...new Set(columnsIn(patterns.flat(2)))];
}

function matchSpelled(pieces: Piece[], name: string, captures: Captures): boolean {
  let at = 0;
  /** The gap that waits for its end. Of several in a row, the last takes all. */
  let gap: { column: string | undefined } | undefined;
  function closeGap(end: number): void {
    if (gap?.column && end > at) captures.set(gap.column, name.slice(at, end));
    gap = undefined;
  }
  for (const [i, piece] of pieces.entries()) {
    if (!("text" in piece)) {
      gap = piece;
      continue;
    }
    let start = at;
    if (gap)
      start =
        i === pieces.length - 1 ? name.length - piece.text.length : name.indexOf(piece.text, at);
    if (start < at || !name.startsWith(piece.text, start)) return false;
    closeGap(start);
    at = start + piece.text.length;
  }
  if (!gap) return at === name.length;
  closeGap(name.length);
  return true;
}

/** The pattern as typed and, if that differs, with its accents composed and decomposed. */
export function spellingsOf(pieces: Piece[]): Piece[][] {
  const respell = (form: string): Piece[] =>
    pieces.map((piece) => ("text" in piece ? { text: piece.text.normalize(form) } : piece));
  const all = [pieces, respell("NFC"), respell("NFD")];
  return [...new Map(all.map((each) => [JSON.stringify(each), each])).values()];
}

/** Takes time in proportion to the name, whatever the pattern. */
export function compilePieces(pieces: Piece[]): (name: string) => Captures | undefined {
  const spellings = spellingsOf(pieces);
  return (name) => {
    for (const spelling of spellings) {
      const captures: Captures = new Map();
      if (matchSpelled(spelling, name, captures)) return captures;
    }
    return undefined;
  };
}

type MatchLevels = (levels: string[]) => Captures | undefined;

function compileFolderPattern(pattern: FolderPattern): MatchLevels {
  const matchers = pattern.map(compilePieces);
  const leastLevels = pattern.findLastIndex((level) => level.some((piece) => "text" in piece)) + 1;
  return (levels) => {
    if (levels.length < leastLevels) return undefined;
    const captures: Captures = new Map();
    for (const [depth, name] of levels.slice(0, pattern.length).entries()) {
      const found = matchers[depth](name);
      if (!found) return undefined;
      for (const [column, text] of found) captures.set(column, text);
    }
    return captures;
  };
}

/** A folder takes the first pattern that matches. It may lack levels, unless they must hold text. */
export function compileFolderPatterns(patterns: FolderPattern[]): MatchLevels {
  const matchers = patterns.map(compileFolderPattern);
  return (levels) => {
    for (const match of matchers) {
      const captures = match(levels);
      if (captures) return captures;
    }
    return undefined;
  };
}
