import { BinaryFileError } from "../base/errors";
import type { Zone } from "../base/time/zone";
import { escapeControls, formatValue } from "./text";
import type { Field, Value } from "./types";

/** The characters that Spark counts as two columns wide. */
const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;
const MOST_CHARACTERS = 200_000_000;

function displayWidth(text: string): number {
  return text.length + (text.match(WIDE)?.length ?? 0);
}

function refusePastLimit(characters: number): void {
  if (characters <= MOST_CHARACTERS) return;
  throw new BinaryFileError(
    "The table would be over 200 MB of text. Truncate the cells, show fewer rows or leave out the binary column.",
  );
}

function cellText(value: Value, { type }: Field, zone: Zone, truncate: number): string {
  if (!truncate && ArrayBuffer.isView(value)) refusePastLimit(value.length * 3);
  const text = escapeControls(formatValue(value, type, zone, truncate || Infinity));
  if (!truncate || text.length <= truncate) return text;
  return truncate < 4 ? text.slice(0, truncate) : `${text.slice(0, truncate - 3)}...`;
}

/** The text of `show(rowLimit, truncate)`. Give it one row more than the limit, if there is one. */
export async function formatTable(
  schema: Field[],
  rows: AsyncIterable<Value[]>,
  zone: Zone,
  rowLimit: number,
  truncate: number,
): Promise<string> {
  const cells = [schema.map(({ name }) => escapeControls(name))];
  const widths = cells[0].map((name) => Math.max(3, displayWidth(name)));
  let more = false;
  for await (const row of rows) {
    more = cells.length > rowLimit;
    if (more) break;
    const texts = row.map((value, i) => cellText(value, schema[i], zone, truncate));
    for (const [i, text] of texts.entries()) widths[i] = Math.max(widths[i], displayWidth(text));
    cells.push(texts);
    refusePastLimit(cells.length * widths.reduce((sum, width) => sum + width, 0));
  }
  const pad = (text: string, i: number): string => {
    const padding = " ".repeat(widths[i] - displayWidth(text));
    return truncate ? padding + text : text + padding;
  };
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const [header, ...body] = cells.map((texts) => `|${texts.map(pad).join("|")}|`);
  const footer = more ? [`only showing top ${rowLimit} row${rowLimit === 1 ? "" : "s"}`] : [];
  return `${[rule, header, rule, ...body, rule, ...footer].join("\n")}\n`;
}
