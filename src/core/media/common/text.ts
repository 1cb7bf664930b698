// Tells text from other bytes, and one markup from another.
import { isUtf8 } from "node:buffer";

function encodingOf(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe) return "utf-16le";
  if (mark === 0xfeff) return "utf-16be";
  // The last character may have been cut in two.
  const utf8 = [0, 1, 2, 3].some((cut) => isUtf8(bytes.subarray(0, bytes.length - cut)));
  return utf8 ? "utf-8" : "latin1";
}

/** The start of a file as text, if it is text: UTF-8, or UTF-16 with a byte-order mark, or Latin-1. */
export function decodeText(bytes: Uint8Array): string | undefined {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  const hasControls = /[^\t-\r\x20-\uFFFF]/.test(text.replaceAll("\x1B", ""));
  if (hasControls) return undefined;
  if (encoding !== "latin1") return text;
  // Any bytes are valid Latin-1, but real text is mostly ASCII.
  const beyondAscii = text.replace(/[\t-~]/g, "").length;
  return beyondAscii > text.length / 4 ? undefined : text;
}

/** The name of the first element in lower case, or "" if the text is not markup. */
export function rootTagOf(text: string): string {
  if (!/^\s*</.test(text)) return "";
  const uncommented = text.replace(/<!--[^]*?(-->|$)/g, "");
  return /<(?![?!])([\w:]+)/.exec(uncommented)?.[1].toLowerCase() ?? "";
}
