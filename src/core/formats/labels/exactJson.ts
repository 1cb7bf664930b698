// JSON whose numbers survive: `JSON.parse` rounds large integers, forgets that 1.0 is no integer, and refuses Python's NaN.

export type Json = null | boolean | number | string | Json[] | { [name: string]: Json };

/** Starts a string that stands for a number as it was written. Unicode keeps these characters out of text. */
const NUMBER_MARK = "\uFDD0\uFDD1";
const DELICATE = /-?(?:\d{16}|\d+\.0+(?!\d)|\d[\d.]*[eE]|Infinity)|NaN/.source;
const HAS_DELICATE = new RegExp(`(?:^|[:,[])\\s*(?:${DELICATE})`);
const IS_DELICATE = new RegExp(`^(?:${DELICATE})`);
const TOKEN =
  /"[^"\\]*(?:\\.[^"\\]*)*"?|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|-?Infinity|NaN/g;
const MARKED = new RegExp(`"${NUMBER_MARK}([^"]*)"`, "g");

export function parseJson(text: string): Json {
  const mark = (token: string): string =>
    IS_DELICATE.test(token) ? `"${NUMBER_MARK}${token}"` : token;
  return JSON.parse(HAS_DELICATE.test(text) ? text.replace(TOKEN, mark) : text) as Json;
}

export function isObject(value: Json): value is { [name: string]: Json } {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Undefined if the value is no number. */
export function numberText(value: Json): string | undefined {
  if (typeof value === "number") return String(value);
  const isMarked = typeof value === "string" && value.startsWith(NUMBER_MARK);
  return isMarked ? value.slice(NUMBER_MARK.length) : undefined;
}

/** A string as it is, and anything else as JSON. */
export function jsonText(value: Json): string {
  if (typeof value !== "object") return numberText(value) ?? String(value);
  return JSON.stringify(value).replace(MARKED, "$1");
}

/** A value as one cell: "" for null, a quote and then the text for a string, else JSON. */
export function packJson(value: Json): string {
  if (value === null) return "";
  const isText = typeof value === "string" && !value.startsWith(NUMBER_MARK);
  return isText ? `"${value}` : jsonText(value);
}

export function unpackJson(cell: string): Json {
  if (!cell) return null;
  return cell[0] === '"' ? cell.slice(1) : parseJson(cell);
}

/** A packed scalar as a key. */
export function packedKey(cell: string): string | null {
  if (cell[0] === "[" || cell[0] === "{") return null;
  return (cell[0] === '"' ? cell.slice(1).trim() : cell) || null;
}
