// Text in the encodings that editors and spreadsheets save.
import { isUtf8 } from "node:buffer";
import type { Encoding } from "./labelFile";

/** Bytes 80 to 9F. Some releases of Node 20 decode them wrongly. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
const SNIFFED_BYTES = 4096;

/** Runs of accented letters that one Western language has. */
const ONE_ALPHABET = /^(?:[a-zäöüß]+|[a-zæøåäö]+|[a-záéíóúñü]+|[a-zàâçéèêëù]+|[a-záéíóúýþðæö]+)$/i;

/** What another code page's words look like when read as Windows-1252. */
const GARBLED = new RegExp(
  [
    /[\x80-\x9F]/,
    /[À-ÖØ-öø-ÿ]{4}/,
    /^[À-ÖØ-öø-ÿ]{2,}$/,
    /[ƒ†‡ˆ‰˜¢¤¥¦¨¬¯±¶¸÷][\p{L}]|[\p{L}][ƒˆ˜¢£¤¥¦§¨¬¯±¶¸÷‚„¿¡]/u,
    /[a-z][ŠŒŽŸ]|\p{L}[³¹¼¾]\p{L}|^[”³¹]\p{L}/u,
    /[¡-¬¯-³µ-º¼-¿]{2}/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "u",
);

/** By the byte-order mark or, for UTF-16 without one, by the zero bytes of ASCII characters. */
export function evidentEncoding(bytes: Uint8Array): Encoding | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "UTF-8";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "UTF-16LE";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "UTF-16BE";
  const start = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < start.length; i++) if (!start[i]) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (even + odd < start.length / 16) return undefined;
  if (odd > even * 4) return "UTF-16LE";
  return even > odd * 4 ? "UTF-16BE" : undefined;
}

/** The bytes must hold whole characters. Undefined if they are not valid in that encoding. */
export function decodeAs(bytes: Uint8Array, encoding: Encoding): string | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (encoding === "UTF-8") return isUtf8(buffer) ? buffer.toString() : undefined;
  if (encoding === "windows-1252") {
    const latin1 = buffer.toString("latin1");
    return latin1.replace(/[\x80-\x9F]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
  }
  if (buffer.length % 2) return undefined;
  return (encoding === "UTF-16LE" ? buffer : Buffer.from(buffer).swap16()).toString("utf16le");
}

/** Where text read as Windows-1252 shows that it is in another code page; -1 if it is plausible. */
export function firstGarbled(text: string): number {
  let beyondAscii = 0;
  let garbled = 0;
  let first = -1;
  for (const { 0: word, index } of text.matchAll(/[A-Za-z\x80-\x9F\xA1-\uFFFF]+/g)) {
    if (!/[\x80-\uFFFF]/.test(word)) continue;
    beyondAscii++;
    if (!GARBLED.test(word) || ONE_ALPHABET.test(word)) continue;
    if (!garbled) first = index;
    garbled++;
  }
  return garbled > beyondAscii / 4 ? first : -1;
}

/** Where the first character is that no text holds; -1 if there is none. */
export function firstBinary(text: string): number {
  // eslint-disable-next-line no-control-regex
  return text.search(/[\0-\x06]/);
}

/** Text as people save it (UTF-8, UTF-16 with or without a mark, Windows-1252), without its mark. Undefined if not text. */
export function decodeSavedText(bytes: Uint8Array): { text: string; encoding: string } | undefined {
  const encoding = evidentEncoding(bytes) ?? (isUtf8(bytes) ? "UTF-8" : "windows-1252");
  const text = decodeAs(bytes, encoding);
  if (text === undefined || firstBinary(text) >= 0) return undefined;
  if (encoding === "windows-1252" && firstGarbled(text) >= 0) return undefined;
  return { text: text.replace(/^\uFEFF+/, ""), encoding };
}
