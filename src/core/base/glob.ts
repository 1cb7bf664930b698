// Hadoop's glob syntax, which is neither the shell's nor that of JavaScript's glob libraries.
import { BinaryFileError } from "./errors";
import { formatCount, hexByte } from "./words";

export type NameTest = (name: string) => boolean;

const MOST_CHARACTERS = 65_536;
const MOST_EXPANSIONS = 10_000;
const MOST_NESTING = 100;

export function hasGlobCharacters(text: string): boolean {
  return /[{}[\]*?\\]/.test(text);
}

export function escapeGlob(text: string): string {
  return text.replace(/[{}[\]*?\\]/g, "\\$&");
}

/** The text that every match of one segment starts with. */
export function literalPrefix(pattern: string): string {
  return /^[^{[*?\\]*/.exec(pattern)![0];
}

/** A spelling that JavaScript, RE2 and Java all read as this text, inside a class or outside. */
export function escapeRegex(text: string): string {
  return text.replace(/[^\w/\u0080-\u{10FFFF}]/gu, (char) => `\\x${hexByte(char.charCodeAt(0))}`);
}

function illegal(pattern: string, cause: string): BinaryFileError {
  const shown = pattern.length > 200 ? `${pattern.slice(0, 200)}…` : pattern;
  return new BinaryFileError(`Illegal file pattern "${shown}": ${cause}.`);
}

export function refuseLongPattern(pattern: string): void {
  if (pattern.length <= MOST_CHARACTERS) return;
  throw illegal(
    pattern,
    `it is longer than the limit of ${formatCount(MOST_CHARACTERS)} characters`,
  );
}

interface Translation {
  /** A regular expression for the whole name, without anchors. */
  source: string;
  /** An upper bound on the ways in which a backtracking engine can try one name. */
  tries: number;
}

const LONGEST_NAME = 256;

/** How far a pattern has been read. */
interface Cursor {
  pattern: string;
  chars: string[];
  at: number;
}

function peek({ chars, at }: Cursor, ahead = 0): string | undefined {
  return chars[at + ahead];
}

/** The next character, without the backslash that may escape it. */
function takeCharacter(cursor: Cursor): string {
  if (peek(cursor) === "\\") {
    cursor.at++;
    if (!peek(cursor)) throw illegal(cursor.pattern, "it ends in a backslash");
  }
  const char = cursor.chars[cursor.at];
  cursor.at++;
  return char;
}

/** One character of a class, or one range. */
function takeClassMember(cursor: Cursor): string {
  if (!peek(cursor) || peek(cursor) === "[") throw illegal(cursor.pattern, "a [ is not closed");
  const low = takeCharacter(cursor);
  const isRange = peek(cursor) === "-" && (peek(cursor, 1) ?? "]") !== "]";
  if (!isRange) return escapeRegex(low);
  cursor.at++;
  const high = takeCharacter(cursor);
  if (high.codePointAt(0)! < low.codePointAt(0)!)
    throw illegal(cursor.pattern, `the range ${low}-${high} runs backwards`);
  return `${escapeRegex(low)}-${escapeRegex(high)}`;
}

/** What follows a `[`, as a class of a regular expression. */
function takeClass(cursor: Cursor): string {
  const negated = peek(cursor) === "!" || peek(cursor) === "^";
  if (negated) cursor.at++;
  // The first member may be a `]`.
  let members = takeClassMember(cursor);
  while (peek(cursor) !== "]") members += takeClassMember(cursor);
  cursor.at++;
  return negated ? `[^/${members}]` : `[${members}]`;
}

/** To match a name inside a path or a URI, say what `?` becomes and how a character is spelled there. */
export function translateGlob(
  pattern: string,
  anyCharacter = ".",
  spell = (char: string): string => char,
): Translation {
  refuseLongPattern(pattern);
  const cursor: Cursor = { pattern, chars: [...pattern], at: 0 };
  let source = "";
  let tries = 1;
  let depth = 0;
  while (cursor.at < cursor.chars.length) {
    const char = cursor.chars[cursor.at];
    const special = depth ? "*?[{,}" : "*?[{";
    if (!special.includes(char)) {
      source += escapeRegex(spell(takeCharacter(cursor)));
      continue;
    }
    cursor.at++;
    if (char === "?") source += anyCharacter;
    else if (char === "[") source += takeClass(cursor);
    else if (char === "*") {
      while (peek(cursor) === "*") cursor.at++;
      source += `${anyCharacter}*`;
      tries *= LONGEST_NAME;
    } else if (char === "{") {
      depth++;
      if (depth > MOST_NESTING)
        throw illegal(pattern, `its braces nest deeper than the limit of ${MOST_NESTING}`);
      source += "(?:";
    } else if (char === ",") {
      source += "|";
      tries *= 2;
    } else {
      depth--;
      source += ")";
    }
  }
  if (depth) throw illegal(pattern, "a { is not closed");
  return { source, tries };
}

/** Tests whole names. A pattern that could backtrack badly runs on RE2, which takes linear time. */
export async function compileGlob(pattern: string, ignoreCase = false): Promise<NameTest> {
  const { source, tries } = translateGlob(pattern);
  if (tries <= 16 * LONGEST_NAME ** 2 && source.length < 10_000) {
    const regex = new RegExp(`^(?:${source})$`, ignoreCase ? "siu" : "su");
    return (name) => regex.test(name);
  }
  const { RE2JS } = await import("re2js");
  const regex = RE2JS.compile(source, RE2JS.DOTALL | (ignoreCase ? RE2JS.CASE_INSENSITIVE : 0));
  return (name) => regex.matches(name);
}

/** The first outermost braces that hold a slash, as the text around them and their choices. */
function findSlashedBraces(
  pattern: string,
): { before: string; choices: string[]; after: string } | undefined {
  let choices: string[] = [];
  let start = 0;
  let depth = 0;
  for (let at = 0; at < pattern.length; at++) {
    const char = pattern[at];
    if (char === "\\") {
      at++;
      if (depth) choices[choices.length - 1] += pattern[at] ?? "";
    } else if (!depth) {
      if (char !== "{") continue;
      depth = 1;
      start = at;
      choices = [""];
    } else if (char === "," && depth === 1) {
      choices.push("");
    } else if (char === "}" && depth === 1) {
      if (choices.some((choice) => choice.includes("/")))
        return { before: pattern.slice(0, start), choices, after: pattern.slice(at + 1) };
      depth = 0;
    } else {
      if (char === "{") depth++;
      if (char === "}") depth--;
      choices[choices.length - 1] += char;
    }
  }
  return undefined;
}

/** Expands the braces that span folders. As in Hadoop, repeats stay and their escapes are undone. */
export function expandSlashedBraces(pattern: string): string[] {
  refuseLongPattern(pattern);
  const expanded: string[] = [];
  const pending = [pattern];
  for (let steps = 0; pending.length; steps++) {
    const next = pending.pop()!;
    const found = findSlashedBraces(next);
    if (found) {
      const { before, choices, after } = found;
      for (const choice of choices.reverse()) pending.push(before + choice + after);
    } else {
      expanded.push(next);
    }
    if (expanded.length + pending.length > MOST_EXPANSIONS || steps > MOST_EXPANSIONS * 2) {
      throw illegal(
        pattern,
        `its braces expand past the limit of ${formatCount(MOST_EXPANSIONS)} paths`,
      );
    }
  }
  return expanded;
}
