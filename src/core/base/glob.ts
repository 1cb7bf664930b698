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

/** To match a name inside a path or a URI, say what `?` becomes and how a character is spelled there. */
export function translateGlob(
  pattern: string,
  anyCharacter = ".",
  spell = (char: string): string => char,
): Translation {
  refuseLongPattern(pattern);
  const chars = [...pattern];
  let at = 0;

  function takeCharacter(): string {
    if (chars[at] === "\\" && ++at === chars.length)
      throw illegal(pattern, "it ends in a backslash");
    return chars[at++];
  }

  function takeClass(): string {
    const negated = chars[at] === "!" || chars[at] === "^";
    if (negated) at++;
    let members = "";
    do {
      if (at === chars.length || chars[at] === "[") throw illegal(pattern, "a [ is not closed");
      const low = takeCharacter();
      members += escapeRegex(low);
      if (chars[at] !== "-" || (chars[at + 1] ?? "]") === "]") continue;
      at++;
      const high = takeCharacter();
      if (high.codePointAt(0)! < low.codePointAt(0)!)
        throw illegal(pattern, `the range ${low}-${high} runs backwards`);
      members += `-${escapeRegex(high)}`;
    } while (chars[at] !== "]");
    at++;
    return negated ? `[^/${members}]` : `[${members}]`;
  }

  let source = "";
  let tries = 1;
  let depth = 0;
  while (at < chars.length) {
    const char = chars[at];
    if (!"*?[{".includes(char) && !(depth && ",}".includes(char))) {
      source += escapeRegex(spell(takeCharacter()));
      continue;
    }
    at++;
    if (char === "?") source += anyCharacter;
    else if (char === "[") source += takeClass();
    else if (char === "*") {
      while (chars[at] === "*") at++;
      source += `${anyCharacter}*`;
      tries *= LONGEST_NAME;
    } else if (char === ",") {
      source += "|";
      tries *= 2;
    } else {
      depth += char === "{" ? 1 : -1;
      if (depth > MOST_NESTING)
        throw illegal(pattern, `its braces nest deeper than the limit of ${MOST_NESTING}`);
      source += char === "{" ? "(?:" : ")";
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
  for (let at = 0, start = 0, depth = 0; at < pattern.length; at++) {
    let char = pattern[at];
    if (char === "\\") char = pattern[++at] ?? "";
    else if (char === "{" && !depth++) {
      [start, choices] = [at, [""]];
      continue;
    } else if (char === "," && depth === 1) {
      choices.push("");
      continue;
    } else if (
      char === "}" &&
      depth &&
      !--depth &&
      choices.some((choice) => choice.includes("/"))
    ) {
      return { before: pattern.slice(0, start), choices, after: pattern.slice(at + 1) };
    }
    if (depth) choices[choices.length - 1] += char;
  }
  return undefined;
}

/** Expands the braces that span folders. As in Hadoop, repeats stay and their escapes are undone. */
export function expandSlashedBraces(pattern: string): string[] {
  refuseLongPattern(pattern);
  const expanded: string[] = [];
  const pending = [pattern];
  for (let next: string | undefined, steps = 0; (next = pending.pop()) !== undefined; steps++) {
    const found = findSlashedBraces(next);
    if (!found) expanded.push(next);
    else
      for (const choice of found.choices.reverse())
        pending.push(found.before + choice + found.after);
    if (expanded.length + pending.length > MOST_EXPANSIONS || steps > MOST_EXPANSIONS * 2) {
      throw illegal(
        pattern,
        `its braces expand past the limit of ${formatCount(MOST_EXPANSIONS)} paths`,
      );
    }
  }
  return expanded;
}
