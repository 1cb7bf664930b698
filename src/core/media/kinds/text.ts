import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Drawing } from "../common/preview";
import { decodeText, rootTagOf } from "../common/text";

/** Enough to fill the largest tile. */
const SHOWN_BYTES = 3000;
const SHOWN_LINES = 32;

async function preview(file: MediaFile): Promise<Drawing> {
  const text = decodeText(await file.read(0, SHOWN_BYTES)) ?? "";
  const lines = text.split(/\r\n?|\n/);
  const first = Math.max(
    0,
    lines.findIndex((line) => line.trim()),
  );
  return {
    lines: lines
      .slice(first, first + SHOWN_LINES)
      .join("\n")
      .trimEnd(),
  };
}

export const html: Kind = {
  type: "html",
  medium: "text",
  extensions: ["html"],
  maySniffAs: ["svg"],
  recognize(_head, text = "") {
    const isPage =
      ["html", "head", "body"].includes(rootTagOf(text)) || /^\s*<!doctype html/i.test(text);
    return isPage ? { type: "html", mime: "text/html", label: "HTML page" } : undefined;
  },
  preview,
};

export const plainText: Kind = {
  type: "txt",
  medium: "text",
  extensions: ["txt", "csv", "tsv", "json", "jsonl", "md", "xml", "yaml", "yml"],
  maySniffAs: ["svg"],
  recognize(_head, text) {
    return text === undefined ? undefined : { type: "txt", mime: "text/plain", label: "Text" };
  },
  preview,
};
