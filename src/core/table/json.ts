import type { Int } from "../base/integers";
import { formatJsonTimestamp } from "../base/time/timestamps";
import { UTC, type Zone } from "../base/time/zone";
import type { Batch } from "./table";
import { formatValue } from "./text";
import { isNumberList, mapItems, type DataType, type Field, type Value } from "./types";

/** A multiple of 3, so that the pieces of base64 join without padding. */
const BASE64_STEP = 3 << 20;
const PIECE_CHARACTERS = 1 << 16;

/** Jackson writes its escapes in upper case. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u00[01][a-f]|.)/g, (escape) =>
    escape.length > 2 ? `\\u${escape.slice(2).toUpperCase()}` : escape,
  );
}

function scalarJson(value: Value, type: DataType, zone: Zone): string {
  if (value === null) return "null";
  if (type.kind === "string") return quote(value as string);
  if (type.kind === "timestamp") return `"${formatJsonTimestamp(value as Int, zone)}"`;
  if (type.kind === "timestamp_ntz")
    return `"${formatJsonTimestamp(value as Int, UTC).slice(0, -1)}"`;
  const text = formatValue(value, type, zone);
  return type.kind === "date" || (typeof value === "number" && !Number.isFinite(value))
    ? `"${text}"`
    : text;
}

/** Appends JSON to `parts`. Bytes stay bytes, since their base64 may not fit in one string. */
function append(parts: (string | Uint8Array)[], value: Value, type: DataType, zone: Zone): void {
  if (value instanceof Uint8Array) parts.push('"', value, '"');
  else if (Array.isArray(value)) appendNested(parts, value, type, zone);
  else if (type.kind === "array" && isNumberList(value))
    parts.push(`[${mapItems(value, (item) => scalarJson(item, type.element, zone)).join()}]`);
  else parts.push(scalarJson(value, type, zone));
}

function appendNested(
  parts: (string | Uint8Array)[],
  value: Value[],
  type: DataType,
  zone: Zone,
): void {
  parts.push(type.kind === "array" ? "[" : "{");
  value.forEach((item, i) => {
    if (i) parts.push(",");
    if (type.kind === "array") append(parts, item, type.element, zone);
    else if (type.kind === "struct") {
      parts.push(`${quote(type.fields[i].name)}:`);
      append(parts, item, type.fields[i].type, zone);
    } else if (type.kind === "map") {
      const [key, entry] = item as Value[];
      parts.push(`${quote(formatValue(key, type.key, zone))}:`);
      append(parts, entry, type.value, zone);
    }
  });
  parts.push(type.kind === "array" ? "]" : "}");
}

/** The lines of `toJSON()`, nulls kept, in pieces of bounded size. */
export async function* jsonLines(
  schema: Field[],
  batches: AsyncIterable<Batch>,
  zone: Zone,
): AsyncGenerator<string> {
  const rowType: DataType = { kind: "struct", fields: schema };
  for await (const { rows, columns } of batches) {
    let piece = "";
    for (let i = 0; i < rows.length; i++) {
      const parts: (string | Uint8Array)[] = [];
      const row = columns.map((column) => column[i]);
      append(parts, row, rowType, zone);
      for (const part of parts) {
        if (typeof part === "string") {
          piece += part;
          continue;
        }
        const bytes = Buffer.from(part.buffer, part.byteOffset, part.length);
        piece += bytes.toString("base64", 0, BASE64_STEP);
        for (let at = BASE64_STEP; at < bytes.length; at += BASE64_STEP) {
          yield piece;
          piece = bytes.toString("base64", at, at + BASE64_STEP);
        }
      }
      piece += "\n";
      if (piece.length < PIECE_CHARACTERS) continue;
      yield piece;
      piece = "";
    }
    if (piece) yield piece;
  }
}
