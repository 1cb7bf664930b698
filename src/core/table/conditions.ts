// The text form of a filter, as `--where` and `where()` take it.
import { BinaryFileError } from "../base/errors";
import type { ColumnFilter, Comparison } from "../base/query";

const COLUMN = String.raw`((?:\x60(?:[^\x60]|\x60\x60)*\x60|[^\x60=!<>])+?)`;
const COMPARE = new RegExp(String.raw`^${COLUMN}(!=|<>|<=|>=|==?|<|>)(.*)$`, "s");
const MEMBERSHIP = new RegExp(String.raw`^${COLUMN}\sin\s+(\[.*\])$`, "is");

const AFTER_QUOTES = /^(?:'[^']*'|"[^"]*")\s*(?:and\b|or\b|&|\|)/i;
const SECOND_CONDITION =
  /^[^'"]*?(?:\s(?:and|or)\s|&&|\|\|)[\s(]*(?:not\s+)?[\w.`]+(?:\s*[=<>!]|\s+(?:is|in|not|r?like|between)\b)/i;

function parseList(json: string): (string | null)[] | undefined {
  try {
    // A number stays text, because parsing would round a long one.
    const quoted = json.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\w.+-]*)/g, (token, number) =>
      number ? `"${token}"` : token,
    );
    const items = JSON.parse(quoted) as unknown[];
    const plain = items.every((item) => item === null || typeof item !== "object");
    return plain ? items.map((item) => (item === null ? null : `${item as string}`)) : undefined;
  } catch {
    return undefined;
  }
}

/** `COLUMN OP VALUE`, where the value may be in quotes, or `COLUMN in ["a", "b", null]`. */
export function parseCondition(condition: string): ColumnFilter {
  const text = condition.trim();
  const membership = MEMBERSHIP.exec(text);
  const values = membership && parseList(membership[2]);
  if (values) return { kind: "in", column: membership[1].trim(), values };
  const compare = COMPARE.exec(text);
  // `a=>1` is a slip; a value that really starts so can be quoted.
  if (!compare || /^[=<>]/.test(compare[3]))
    throw new BinaryFileError(
      `"${condition}" is not a condition. Write COLUMN OP VALUE, with one of = != < <= > >=, such as label=cat.`,
    );
  const op = ({ "==": "=", "<>": "!=" }[compare[2]] ?? compare[2]) as Comparison;
  const value = compare[3].trim();
  const quoted = /^(?:'[^]*'|"[^]*"|“[^]*”|‘[^]*’)$/.test(value);
  // Taken as one text, SQL's `a=1 AND b=2` would quietly match nothing.
  if (AFTER_QUOTES.test(value) || SECOND_CONDITION.test(value)) {
    throw new BinaryFileError(
      `"${condition}" holds several conditions. Give each by itself; for a choice, write COLUMN in ["a","b"].`,
    );
  }
  return {
    kind: "compare",
    column: compare[1].trim(),
    op,
    value: quoted ? value.slice(1, -1) : value,
  };
}

export function formatCondition(filter: ColumnFilter): string {
  if (filter.kind === "in") return `${filter.column} in ${JSON.stringify(filter.values)}`;
  const plain = /^[\w.:+/-]+$/.test(filter.value);
  if (!plain && filter.op === "=")
    return formatCondition({ kind: "in", column: filter.column, values: [filter.value] });
  return `${filter.column}${filter.op}${plain ? filter.value : `"${filter.value}"`}`;
}
