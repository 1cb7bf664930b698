// What `check` learns from one file.
import { createHash } from "node:crypto";
import { extensionOf, nameOf } from "../base/locations";
import { MOST_IMAGE_BYTES } from "../media/common/limits";
import type { Sniffed } from "../media/common/sniffed";
import { problemOf } from "../media/decoders";
import { IMAGE_EXTENSIONS, kindOfExtension, kindOfType } from "../media/kinds";
import { sniff, SNIFF_BYTES } from "../media/sniff";
import { chunksOf, withFile } from "../storage/port/reading";
import type { Storages } from "../storage/port/storage";

interface Fault {
  problem: "corrupt" | "wrong-extension" | "unreadable";
  detail: string;
}

export interface Inspection {
  faults: Fault[];
  hash?: string;
}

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
  if (!kind?.verify && !(kind?.preview && kind.medium === "image")) return false;
  return namedAsImage || !kind.hasLookalikes;
}

async function faultsOfContent(
  bytes: Uint8Array,
  type: string,
  signal?: AbortSignal,
): Promise<Fault[]> {
  const problem = await problemOf(bytes, type, { signal });
  if (!problem) return [];
  return [
    { problem: problem.kind === "damaged" ? "corrupt" : "unreadable", detail: problem.reason },
  ];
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
  return hash.digest("base64");
}

export function inspectFile(
  storages: Storages,
  path: string,
  withHash: boolean,
  signal?: AbortSignal,
): Promise<Inspection> {
  return withFile(storages, path, async (file) => {
    const extension = extensionOf(nameOf(path));
    const namedAsImage = IMAGE_EXTENSIONS.has(extension);
    const fitsDecoder = file.size <= MOST_IMAGE_BYTES;
    // A picture will be wanted whole, so one read serves both needs.
    const headSize = namedAsImage && fitsDecoder ? file.size : Math.min(file.size, SNIFF_BYTES);
    const head = await file.read(0, headSize);
    const sniffed = await sniff(head);
    const faults = faultsOfName(extension, sniffed);

    let whole = head.length === file.size ? head : undefined;
    if (fitsDecoder && canVerify(sniffed.type, namedAsImage)) {
      whole ??= await file.read(0, file.size);
      faults.push(...(await faultsOfContent(whole, sniffed.type, signal)));
    }
    if (!withHash) return { faults };
    return { faults, hash: await hashOf(whole ? [whole] : chunksOf(file), signal) };
  });
}
