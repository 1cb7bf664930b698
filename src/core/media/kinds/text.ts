import type { Kind } from "../common/kind";
import { rootTagOf } from "../common/text";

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
};

export const plainText: Kind = {
  type: "txt",
  medium: "text",
  extensions: ["txt", "csv", "tsv", "json", "jsonl", "md", "xml", "yaml", "yml"],
  maySniffAs: ["svg"],
  recognize(_head, text) {
    return text === undefined ? undefined : { type: "txt", mime: "text/plain", label: "Text" };
  },
};
