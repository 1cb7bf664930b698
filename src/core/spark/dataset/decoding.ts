// Text that is not plain UTF-8, decoded by Spark as it is here.
import { decodeAs, decodeSavedText } from "../../formats/labels/savedText";
import { call, cast, literal, rlike, variable, when, type Case, type Expression } from "../trees";
import type { TextForm } from "./facts";

/** How the bytes start, read as Latin-1. JavaScript and Java read these alike. */
const UTF_16_STARTS = {
  "UTF-16LE": "^(?:\\xFF\\xFE|[^\\x00]\\x00)",
  "UTF-16BE": "^(?:\\xFE\\xFF|\\x00)",
};
const UTF_16 = ["UTF-16LE", "UTF-16BE"] as const;

/** Bytes that no text holds, and the plainest signs that text is not Windows-1252. */
const BINARY = "[\\x00-\\x06]";
const OTHER_CODE_PAGE = "[\\x81\\x8D\\x8F\\x90\\x9D]|[\\x80-\\xFF]{5}";

export const ALL_FORMS: TextForm[] = ["marked", ...UTF_16, "windows-1252", "unchecked"];

const DIFFERING_BYTES = Uint8Array.from({ length: 32 }, (_, i) => 0x80 + i);
const IN_LATIN_1 = String.fromCharCode(...DIFFERING_BYTES);
const IN_WINDOWS_1252 = decodeAs(DIFFERING_BYTES, "windows-1252")!;
const BEYOND_LATIN_1 = new RegExp(`[${IN_WINDOWS_1252}]`);

export function isBeyondLatin1(text: string): boolean {
  return BEYOND_LATIN_1.test(text);
}

/** Spark 4 does not know Windows-1252, which is Latin-1 but for a few characters. */
export function asWindows1252(latin1: Expression): Expression {
  return call("translate", latin1, IN_LATIN_1, IN_WINDOWS_1252);
}

/** What `decodeText` must be ready for to give our text. Undefined if it cannot. */
export function formsOf(bytes: Uint8Array): TextForm[] | undefined {
  const decoded = decodeSavedText(bytes);
  if (!decoded) return undefined;
  const start = String.fromCharCode(...bytes.subarray(0, 3));
  const utf16 = UTF_16.find((form) => new RegExp(UTF_16_STARTS[form]).test(start));
  if (utf16) return decoded.encoding === utf16 ? [utf16, "marked"] : undefined;
  if (decoded.encoding === "UTF-8") return start === "\xEF\xBB\xBF" ? ["marked"] : [];
  return decoded.encoding === "windows-1252" ? ["windows-1252"] : undefined;
}

export function decodeText(bytes: Expression, path: Expression, forms: TextForm[]): Expression {
  const utf8 = cast(bytes, "string");
  const latin1 = variable(
    "latin1",
    "A character for each byte",
    call("decode", bytes, "ISO-8859-1"),
  );
  const cases: Case[] = UTF_16.filter((form) => forms.includes(form)).map((form) => ({
    condition: rlike(latin1, UTF_16_STARTS[form]),
    value: call("decode", bytes, form),
  }));
  function refusals(pattern: string): Case[] {
    if (!forms.includes("unchecked")) return [];
    const why = literal(" is a sidecar, but holds no text in UTF-8, UTF-16 or Windows-1252.");
    const value = call("raise_error", call("concat", path, why));
    return [{ condition: rlike(latin1, pattern), value }];
  }
  cases.push(...refusals(BINARY));
  if (forms.includes("windows-1252")) {
    // Bytes that are not UTF-8 show as U+FFFD, but so does that character itself.
    cases.push({ condition: rlike(latin1, "\\xEF\\xBF\\xBD"), value: utf8 });
    const western = when(refusals(OTHER_CODE_PAGE), asWindows1252(latin1));
    cases.push({ condition: rlike(utf8, "\\x{FFFD}"), value: western });
  }
  const text = when(cases, utf8);
  const unmarked = forms.includes("marked")
    ? call("regexp_replace", text, "^\\x{FEFF}+", "")
    : text;
  return cases.length
    ? variable("decoded", "A sidecar's text, whatever its encoding", unmarked)
    : unmarked;
}
