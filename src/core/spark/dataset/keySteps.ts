// Ways to respell a key, each both as Spark does it and as we do, so that a join can be tried before it is handed out.
import { call, literal, type Expression } from "../trees";
import { EXTENSION, lastLevels, textPattern } from "./paths";

/** Each costs a call in the code. */
const MOST_ACCENTED_LETTERS = 24;

export interface Step {
  spark(text: Expression): Expression;
  local(text: string): string;
}

export function inSpark(text: Expression, steps: Step[]): Expression {
  return steps.reduce((result, step) => step.spark(result), text);
}

export function locally(text: string, steps: Step[]): string {
  return steps.reduce((result, step) => step.local(result), text);
}

/** JavaScript and Java must read the pattern and the replacement alike. */
export function replacing(pattern: string, replacement: string): Step {
  const regex = new RegExp(pattern, "g");
  return {
    spark: (text) => call("regexp_replace", text, pattern, replacement),
    local: (text) => text.replace(regex, replacement),
  };
}

export function prepending(start: string): Step {
  return { spark: (text) => call("concat", literal(start), text), local: (text) => start + text };
}

export function keepingLevels(count: number): Step {
  return {
    spark: (text) => lastLevels(text, count),
    local: (text) => text.split("/").slice(-count).join("/"),
  };
}

export const LOWER: Step = {
  spark: (text) => call("lower", text),
  local: (text) => text.toLowerCase(),
};

export const WITHOUT_EXTENSION = replacing(EXTENSION, "");

/** Together they are `cleanKey`. */
export const CLEANING = [
  replacing("[/\\\\]+", "/"),
  replacing("^[Ff][Ii][Ll][Ee]:(/(?=[A-Za-z]:))?", ""),
  replacing("(?<=^|/)(\\./)+", ""),
];

/** Spark cannot compose accents, but it can replace the few decomposed letters that these texts have. */
export function composing(texts: Iterable<string>): Step[] {
  const letters = new Set<string>();
  for (const text of texts) {
    for (const letter of text.match(/\p{L}\p{M}+/gu) ?? [])
      if (letter !== letter.normalize("NFC")) letters.add(letter);
    if (letters.size > MOST_ACCENTED_LETTERS) return [];
  }
  return [...letters]
    .sort((a, b) => b.length - a.length)
    .map((letter) => replacing(textPattern(letter), letter.normalize("NFC")));
}
