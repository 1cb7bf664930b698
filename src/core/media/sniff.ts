import { isUtf8 } from "node:buffer";
import type { Sniffed } from "./kinds";

/** Enough of a file's start to tell its type. */
export const SNIFF_BYTES = 4100;

/** file-type tells apart what is one format to a decoder. */
const FAMILIES: Record<string, string> = {
  apng: "png",
  opus: "ogg",
  oga: "ogg",
  ogx: "ogg",
  m4a: "mp4",
  m4v: "mp4",
  mov: "mp4",
};
const TIFF = { ext: "tif", mime: "image/tiff" };
const BMP_HEADER_SIZES = [12, 16, 40, 52, 56, 64, 108, 124];

/** The start of a file as text, if it is text: UTF-8, or UTF-16 with a byte-order mark, or Latin-1. */
export function decodeText(bytes: Uint8Array): string | undefined {
  const mark = (bytes[0] << 8) | bytes[1];
  // The last character may have been cut in two.
  const utf8 = [0, 1, 2, 3].some((cut) => isUtf8(bytes.subarray(0, bytes.length - cut)));
  const encoding =
    mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : utf8 ? "utf-8" : "latin1";
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  if (/[^\t-\r\x20-\uFFFF]/.test(text.replaceAll("\x1B", ""))) return undefined;
  return encoding === "latin1" && text.replace(/[\t-~]/g, "").length > text.length / 4
    ? undefined
    : text;
}

function sniffText(text: string): Sniffed {
  const firstTag = /<(?![?!])([\w:]+)/
    .exec(text.replace(/<!--[^]*?(-->|$)/g, ""))?.[1]
    .toLowerCase();
  const markup = /^\s*</.test(text);
  if (markup && (firstTag === "svg" || firstTag === "svg:svg"))
    return { type: "svg", mime: "image/svg+xml", label: "SVG image" };
  if (markup && (/^(html|head|body)$/.test(firstTag ?? "") || /^\s*<!doctype html/i.test(text)))
    return { type: "html", mime: "text/html", label: "HTML page" };
  return { type: "txt", mime: "text/plain", label: "Text" };
}

/** The type of a file by its first bytes, never by its name. */
export async function sniff(bytes: Uint8Array): Promise<Sniffed> {
  const head = bytes.subarray(0, SNIFF_BYTES);
  const { fileTypeFromBuffer } = await import("file-type");
  // file-type gives up on a TIFF whose directory lies past these bytes.
  const tiff = /^(49492[ab]00|4d4d002[ab])/.test(Buffer.from(head.subarray(0, 4)).toString("hex"));
  const found =
    (await fileTypeFromBuffer(head).catch(() => undefined)) ?? (tiff ? TIFF : undefined);
  const text = decodeText(head);
  // Some signatures are two or three letters, which text can start with too.
  const doubtful =
    found?.ext === "bmp"
      ? !BMP_HEADER_SIZES.includes(head[14])
      : text !== undefined && !/^(pdf|rtf|ps|eps)$/.test(found?.ext ?? "");
  if (found && !doubtful) {
    const [group] = found.mime.split("/");
    const name = { jpg: "JPEG", tif: "TIFF", webp: "WebP" }[found.ext] ?? found.ext.toUpperCase();
    const label = `${name} ${["image", "audio", "video"].includes(group) ? group : "file"}`;
    return { type: FAMILIES[found.ext] ?? found.ext, mime: found.mime.split(";")[0], label };
  }
  return text === undefined
    ? { type: "", mime: "application/octet-stream", label: "Unknown type" }
    : sniffText(text);
}
