// What `check` learns from one file.
import { createHash } from "node:crypto";
import { extensionOf } from "../base/locations";
import { fileOfBytes } from "../media/common/file";
import type { Kind } from "../media/common/kind";
import { LibraryFailure } from "../media/common/libraries";
import type { Sniffed } from "../media/common/sniffed";
import type { Readable } from "../media/decoders";
import { IMAGE_EXTENSIONS, kindOfExtension, kindOfType } from "../media/kinds";
import type { Examination } from "../media/pictures";
import { describePointer } from "../media/pointers";
import { sniff, SNIFF_BYTES } from "../media/sniff";
import { chunksOf } from "../storage/port/reading";
import type { Problem } from "./findings";
import { faultOfName } from "./names";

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

export interface Inspecting {
  withHash: boolean;
  /** Has the file's kind verify it, in a decoder process. `type` is what `sniff` said. */
  examine(file: Readable, type: string, options: { signal?: AbortSignal }): Promise<Examination>;
  signal?: AbortSignal;
}

/** Too many for two files to share by chance, and few enough to keep for a million. */
const HASH_BYTES = 18;
/** Up to this size, one read serves a file that will be wanted whole. */
const MOST_READ_AT_ONCE = 16 << 20;

/** The kind that can tell whether the file is damaged. */
function judgeOf(extension: string, { type }: Sniffed): Kind | undefined {
  const named = kindOfExtension(extension);
  // Some kinds may start as any text does.
  if (type === "txt" && named?.verify && named.maySniffAs?.includes(type)) return named;
  const found = kindOfType(type);
  if (!found?.verify) return undefined;
  return !found.hasLookalikes || IMAGE_EXTENSIONS.has(extension) ? found : undefined;
}

/** What to call a file that no kind can judge. Of a text, there is no more to know. */
function nameOfUnjudged(extension: string, { type, label }: Sniffed): string | undefined {
  const found = kindOfType(type);
  const isText = found?.medium === "text";
  if (isText && kindOfExtension(extension)?.medium === "text") return undefined;
  if (type && !isText && !found?.hasLookalikes) return label;
  return extension ? `.${extension} file` : "file without an extension";
}

async function inspectContent(
  file: Readable,
  { type }: Kind,
  { label }: Sniffed,
  { examine, signal }: Inspecting,
): Promise<Inspection> {
  const examination = await examine(file, type, { signal });
  const { libraryFailure, problem, refusal, unjudged, signature } = examination;
  if (libraryFailure) throw new LibraryFailure(libraryFailure);
  if (refusal) return { faults: [{ problem: "unreadable", detail: refusal }] };
  if (!problem) return { faults: [], signature };
  if (problem.kind === "damaged")
    return { faults: [{ problem: "corrupt", detail: problem.reason }] };
  return { faults: [], notExamined: unjudged ?? `${label} that cannot be decoded here` };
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
export async function inspect(file: Readable, name: string, how: Inspecting): Promise<Inspection> {
  const { withHash, signal } = how;
  if (!file.size) return { faults: [{ problem: "empty", detail: "it has no bytes" }] };
  const extension = extensionOf(name);
  const isOnDisk = file.localPath !== undefined;
  // A decoder reads from a disk by itself.
  const wantsWhole = withHash || (!isOnDisk && IMAGE_EXTENSIONS.has(extension));
  const readsWhole = wantsWhole && file.size <= MOST_READ_AT_ONCE;
  const head = await file.read(0, readsWhole ? file.size : Math.min(file.size, SNIFF_BYTES));
  const pointer = describePointer(head);
  if (pointer) return { faults: [{ problem: "not-downloaded", detail: pointer }] };
  const sniffed = await sniff(head);
  const isWhole = head.length === file.size;
  const content = isWhole && !isOnDisk ? fileOfBytes(head) : file;

  const misnaming = await faultOfName(extension, sniffed, content, head);
  const judge = judgeOf(extension, sniffed);
  const inspection: Inspection = judge
    ? await inspectContent(content, judge, sniffed, how)
    : { faults: [], notExamined: misnaming ? undefined : nameOfUnjudged(extension, sniffed) };
  if (misnaming) inspection.faults.unshift(misnaming);
  if (withHash) inspection.hash = await hashOf(isWhole ? [head] : chunksOf(file), signal);
  return inspection;
}
