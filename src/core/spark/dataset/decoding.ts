// Text that is not plain UTF-8, decoded by Spark as it is here.
import { decodeAs, decodeSavedText } from "../../formats/labels/savedText";
import { call, cast, literal, rlike, when, type Case, type Expression } from "../trees";
import type { TextForm } from "./facts";

/** How the bytes start, read as Latin-1. JavaScript and Java read these alike. */
const UTF_16_STARTS = {
  "UTF-16LE": "^(?:\\xFF\\xFE|[^\\x00]\\x00)",
  "UTF-16BE": "^(?:\\xFE\\xFF|\\x00)",
};
const UTF_16 = ["UTF-16LE", "UTF-16BE"] as const;

export const ALL_FORMS: TextForm[] = ["marked", ...UTF_16, "windows-1252", "binary"];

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
  const latin1 = call("decode", bytes, "ISO-8859-1");
  const cases: Case[] = UTF_16.filter((form) => forms.includes(form)).map((form) => ({
    condition: rlike(latin1, UTF_16_STARTS[form]),
    value: call("decode", bytes, form),
  }));
  if (forms.includes("binary")) {
    const message = call("concat", path, literal(" is a sidecar, but does not hold text."));
    cases.push({ condition: rlike(latin1, "[\\x00-\\x06]"), value: call("raise_error", message) });
  }
  if (forms.includes("windows-1252")) {
    // Bytes that are not UTF-8 show as U+FFFD, but so does that character itself.
    cases.push({ condition: rlike(latin1, "\\xEF\\xBF\\xBD"), value: utf8 });
    cases.push({ condition: rlike(utf8, "\\x{FFFD}"), value: asWindows1252(latin1) });
  }
  const text = when(cases, utf8);
  return forms.includes("marked") ? call("regexp_replace", text, "^\\x{FEFF}+", "") : text;
}
