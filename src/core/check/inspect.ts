// What `check` learns from one file.
import { createHash } from "node:crypto";
import { extensionOf, nameOf } from "../base/locations";
import { pictureOf } from "../media/decoders";
import {
  DECODABLE,
  IMAGE_EXTENSIONS,
  MOST_IMAGE_BYTES,
  SPELLINGS,
  type Sniffed,
} from "../media/kinds";
import { sniff, SNIFF_BYTES } from "../media/sniff";
import { chunksOf, withFile } from "../storage/port/reading";
import type { Storages } from "../storage/port/storage";

export interface Inspection {
  faults: { problem: "corrupt" | "wrong-extension" | "unreadable"; detail: string }[];
  hash?: string;
}

/** Decoding at this size still reads every compressed byte. */
const CHECK_SIZE = 16;
const KNOWN_EXTENSIONS = new Set([...SPELLINGS.values()].flat());
const TEXT_EXTENSIONS = new Set([
  "txt",
  "csv",
  "tsv",
  "json",
  "jsonl",
  "md",
  "html",
  "xml",
  "yaml",
  "yml",
]);

/** Only a clear contradiction counts: many formats are ZIP, TIFF or MP4 inside, and go by their own names. */
function contradicts(extension: string, { type, mime }: Sniffed): boolean {
  if (!type || SPELLINGS.get(type)?.includes(extension)) return false;
  if (IMAGE_EXTENSIONS.has(extension))
    return !(extension === "svg" && (type === "txt" || type === "gz"));
  if (TEXT_EXTENSIONS.has(extension)) return mime.startsWith("image/") && type !== "svg";
  if (type === "txt") return KNOWN_EXTENSIONS.has(extension) && extension !== "pdf";
  return KNOWN_EXTENSIONS.has(extension) && (type === "html" || SPELLINGS.has(type));
}

export function inspectFile(
  storages: Storages,
  path: string,
  withHash: boolean,
  signal?: AbortSignal,
): Promise<Inspection> {
  return withFile(storages, path, async (file) => {
    const faults: Inspection["faults"] = [];
    const extension = extensionOf(nameOf(path));
    const namedAsImage = IMAGE_EXTENSIONS.has(extension);
    const head = await file.read(
      0,
      namedAsImage && file.size <= MOST_IMAGE_BYTES ? file.size : Math.min(file.size, SNIFF_BYTES),
    );
    const sniffed = await sniff(head);
    if (contradicts(extension, sniffed))
      faults.push({ problem: "wrong-extension", detail: `${sniffed.label} named .${extension}` });
    if (namedAsImage && !sniffed.type)
      faults.push({ problem: "corrupt", detail: "it does not start like any image" });

    // A camera's raw files and slide scans look like TIFF, but are not for a TIFF decoder.
    const decode =
      DECODABLE.has(sniffed.type) &&
      (namedAsImage || sniffed.type !== "tif") &&
      file.size <= MOST_IMAGE_BYTES;
    const bytes =
      head.length === file.size ? head : decode ? await file.read(0, file.size) : undefined;
    if (decode) {
      const { problem } = await pictureOf(
        bytes!,
        { size: CHECK_SIZE, everyFrame: true },
        { signal },
      );
      if (problem)
        faults.push({
          problem: problem.kind === "damaged" ? "corrupt" : "unreadable",
          detail: problem.reason,
        });
    }
    if (!withHash) return { faults };
    const hash = createHash("sha256");
    for await (const chunk of bytes ? [bytes] : chunksOf(file)) {
      signal?.throwIfAborted();
      hash.update(chunk);
    }
    return { faults, hash: hash.digest("base64") };
  });
}
