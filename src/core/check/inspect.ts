// What `check` learns from one file.
import { createHash } from "node:crypto";
import { extensionOf } from "../base/locations";
import { MOST_IMAGE_BYTES } from "../media/common/limits";
import { fileOfBytes } from "../media/common/file";
import type { Sniffed } from "../media/common/sniffed";
import { examine, type Readable } from "../media/decoders";
import { IMAGE_EXTENSIONS, kindOfExtension, kindOfType } from "../media/kinds";
import { describePointer } from "../media/pointers";
import { sniff, SNIFF_BYTES } from "../media/sniff";
import { chunksOf } from "../storage/port/reading";
import type { Problem } from "./findings";

export interface Fault {
  problem: Problem;
  detail: string;
}

export interface Inspection {
  faults: Fault[];
  hash?: string;
  /** Of a picture that could be drawn. */
  signature?: Int8Array;
  /** What the file is, if its content could not be judged: "JPEG XL image". */
  notExamined?: string;
}

/** Too many for two files to share by chance, and few enough to keep for a million. */
const HASH_BYTES = 18;

/** Only a clear contradiction counts: many formats are another inside, and go by their own names. */
function contradicts(extension: string, { type, mime }: Sniffed): boolean {
  const named = kindOfExtension(extension);
  const found = kindOfType(type);
  if (!named || !type) return false;
  if (found?.extensions.includes(extension) || named.maySniffAs?.includes(type)) return false;
  if (named.medium === "image") return true;
  if (named.medium === "text") return mime.startsWith("image/");
  return found !== undefined && !found.inconclusive && !named.inconclusive;
}

function faultsOfName(extension: string, sniffed: Sniffed): Fault[] {
  if (contradicts(extension, sniffed))
    return [{ problem: "wrong-extension", detail: `${sniffed.label} named .${extension}` }];
  if (IMAGE_EXTENSIONS.has(extension) && !sniffed.type)
    return [{ problem: "corrupt", detail: "it does not start like any image" }];
  return [];
}

function canVerify(type: string, namedAsImage: boolean): boolean {
  const kind = kindOfType(type);
  if (!kind?.verify) return false;
  return namedAsImage || !kind.hasLookalikes;
}

async function hashOf(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    hash.update(chunk);
  }
  return hash.digest().toString("base64", 0, HASH_BYTES);
}

/** `name` is empty for a cell that has none. */
export async function inspect(
  file: Readable,
  name: string,
  withHash: boolean,
  signal?: AbortSignal,
): Promise<Inspection> {
  if (!file.size) return { faults: [{ problem: "empty", detail: "it has no bytes" }] };
  const extension = extensionOf(name);
  const namedAsImage = IMAGE_EXTENSIONS.has(extension);
  const fitsDecoder = file.size <= MOST_IMAGE_BYTES;
  // A picture will be wanted whole, so one read serves both needs.
  const headSize = namedAsImage && fitsDecoder ? file.size : Math.min(file.size, SNIFF_BYTES);
  const head = await file.read(0, headSize);
  const pointer = describePointer(head);
  if (pointer) return { faults: [{ problem: "not-downloaded", detail: pointer }] };
  const sniffed = await sniff(head);
  const faults = faultsOfName(extension, sniffed);

  const whole = head.length === file.size ? head : undefined;
  const { problem, signature } = canVerify(sniffed.type, namedAsImage)
    ? await examine(whole ? fileOfBytes(whole) : file, sniffed.type, { signal })
    : {};
  if (problem?.kind === "damaged") faults.push({ problem: "corrupt", detail: problem.reason });
  const notExamined = problem && problem.kind !== "damaged" ? sniffed.label : undefined;
  const hash = withHash ? await hashOf(whole ? [whole] : chunksOf(file), signal) : undefined;
  return { faults, hash, signature, notExamined };
}
