// Holds a file's name against its content.
import { isAllZeros } from "../media/common/bytes";
import type { Kind } from "../media/common/kind";
import type { Sniffed } from "../media/common/sniffed";
import type { Readable } from "../media/decoders";
import { kindOfExtension, kindOfType } from "../media/kinds";
import { chunksOf } from "../storage/port/reading";
import type { Finding } from "./findings";

/** Texts that are never a web page, as a note or a template may be. */
const DATA_EXTENSIONS = ["csv", "tsv", "json", "jsonl", "yaml", "yml"];
/** A longer file that we do not know may be a rare form of its kind. */
const MOST_STUB_BYTES = 512;

/** Only a clear contradiction counts: many formats are another inside, and go by their own names. */
function contradicts(named: Kind, extension: string, { type, mime }: Sniffed): boolean {
  const found = kindOfType(type);
  if (found?.extensions.includes(extension) || named.maySniffAs?.includes(type)) return false;
  if (named.medium === "image") return true;
  if (named.medium === "text")
    return mime.startsWith("image/") || (type === "html" && DATA_EXTENSIONS.includes(extension));
  if (found?.medium === "text" && named.verify) return true;
  return found !== undefined && !found.inconclusive && !named.inconclusive;
}

async function holdsOnlyZeros(file: Readable, head: Uint8Array): Promise<boolean> {
  if (!isAllZeros(head)) return false;
  for await (const chunk of chunksOf(file)) if (!isAllZeros(chunk)) return false;
  return true;
}

async function damageOfUnknown(
  named: Kind,
  file: Readable,
  head: Uint8Array,
): Promise<string | undefined> {
  if (await holdsOnlyZeros(file, head))
    return named.mayBeZeros?.(file.size) ? undefined : "it is all zeros";
  if (named.medium === "image") return "it does not start like any image";
  const isStub = named.verify && file.size < MOST_STUB_BYTES;
  return isStub ? "it is too short for what its name says" : undefined;
}

export async function faultOfName(
  extension: string,
  sniffed: Sniffed,
  file: Readable,
  head: Uint8Array,
): Promise<Pick<Finding, "problem" | "detail"> | undefined> {
  const named = kindOfExtension(extension);
  if (!named) return undefined;
  if (!sniffed.type) {
    const detail = await damageOfUnknown(named, file, head);
    return detail ? { problem: "corrupt", detail } : undefined;
  }
  if (!contradicts(named, extension, sniffed)) return undefined;
  return { problem: "wrong-extension", detail: `${sniffed.label} named .${extension}` };
}
