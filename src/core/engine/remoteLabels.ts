// Joins label files that a cluster holds: it sends them and the names of the files, and the matching runs here.
import { BinaryFileError } from "../base/errors";
import { joinPath, nameOf, parentOf } from "../base/locations";
import { withOptions, type Query } from "../base/query";
import { formatBytes } from "../base/words";
import { loadWalk } from "../dataset/load";
import { walkQuery } from "../scan/scan";
import { createContext, type LoadSettings } from "../sources/load";
import { readsArchives } from "../spark/archives";
import { collect, filesOf, listingPlan } from "../spark/connect/answers";
import type { SparkSession } from "../spark/connect/client";
import { toRelation } from "../spark/connect/relations";
import { clusterPattern, splitOrigin } from "../spark/dataset/assumedFacts";
import { accessOptions } from "../spark/dataset/datasetPlan";
import type { DatasetFacts } from "../spark/dataset/facts";
import { refuseHiddenName } from "../spark/dataset/labelReaders";
import { labelFacts } from "../spark/dataset/localFacts";
import { absolutePath, escapePath, type SparkPlan } from "../spark/plan";
import { toListing } from "../storage/port/listings";
import { Kind, type ListedEntry, type OpenFile, type Storage } from "../storage/port/storage";
import { rowsOf } from "../table/table";
import { field } from "../table/types";

/** Spark Connect sends no larger message unless it is set up to. */
const MOST_FETCHED_BYTES = 120_000_000;

/** A cluster's path as a location, which is the same on every system: its scheme and host pose as a bucket. */
function toStandIn(path: string): string {
  const { origin, rest } = splitOrigin(path);
  return `s3://${encodeURIComponent(origin || "file:")}${rest}`;
}

/** Also for the stand-ins in a message. */
function fromStandIns(text: string): string {
  return text.replace(/s3:\/\/([^/\s]*%3A[^/\s]*)/g, (_, origin: string) =>
    decodeURIComponent(origin),
  );
}

async function fetchLabelFile(
  session: SparkSession,
  path: string,
  options: SparkPlan["options"],
  signal?: AbortSignal,
): Promise<[string, Uint8Array]> {
  refuseHiddenName(path);
  const plan: SparkPlan = {
    ...listingPlan([escapePath(absolutePath(path))], options),
    steps: [
      { op: "<=", column: "length", operand: { value: MOST_FETCHED_BYTES } },
      { op: "limit", count: 1 },
    ],
    select: ["path", "content"],
  };
  const fields = [field("path", "string"), field("content", "binary")];
  const found = [];
  for await (const row of rowsOf(collect(session, toRelation(plan), fields, signal)))
    found.push(row as [string, Uint8Array]);
  if (found.length && nameOf(found[0][0]) === nameOf(absolutePath(path)))
    return [toStandIn(found[0][0]), found[0][1]];
  throw new BinaryFileError(
    `Cannot read labels from ${path} on the cluster: it is empty, a folder, or larger than the limit of ${formatBytes(MOST_FETCHED_BYTES)}.`,
  );
}

function openBytes(bytes: Uint8Array): OpenFile {
  return {
    size: bytes.length,
    time: 0,
    read: async (start, end) => bytes.subarray(start, end),
    confirmUnchanged: async () => {},
    close() {},
  };
}

/** Lists `paths` and opens `contents`, which is all that a join asks of a storage. */
function snapshotStorage(paths: string[], contents: Map<string, Uint8Array>): Storage {
  const folders = new Map<string, Map<string, number>>();
  function add(path: string, kind: number): void {
    const parent = parentOf(path);
    if (!parent) return;
    if (!folders.has(parent)) {
      folders.set(parent, new Map());
      add(parent, Kind.Folder);
    }
    folders.get(parent)!.set(nameOf(path), kind);
  }
  for (const path of [...paths, ...contents.keys()]) add(path, Kind.File);
  const entry = (name: string, kind: number): ListedEntry => ({ name, kind, size: 1, time: 0 });
  const reading: Partial<Storage> = {
    listConcurrency: 1,
    readConcurrency: 1,
    hasLinks: false,
    async stat(path) {
      const parent = parentOf(path) ?? "";
      const kind = folders.has(path) ? Kind.Folder : folders.get(parent)?.get(nameOf(path));
      return kind === undefined ? undefined : entry(nameOf(path), kind);
    },
    list: async (folder) =>
      toListing([...(folders.get(folder) ?? [])].map(([name, kind]) => entry(name, kind))),
    open: async (path) => openBytes(contents.get(path)!),
  };
  return reading as Storage;
}

/** The query and its files, under their stand-ins. An input without files is left out. */
async function takeSnapshot(
  session: SparkSession,
  query: Query,
  plan: SparkPlan,
  signal?: AbortSignal,
): Promise<{ query: Query; storage: Storage }> {
  const access = accessOptions(plan);
  const contents = new Map<string, Uint8Array>();
  for (const path of query.dataset!.labels!)
    contents.set(...(await fetchLabelFile(session, path, access, signal)));
  const inputs: string[] = [];
  const listings: string[][] = [];
  for (const [i, path] of query.paths.entries()) {
    const files = await filesOf(session, listingPlan([plan.paths[i]], access), signal);
    if (!files.length) continue;
    const { base, glob } = clusterPattern(path, query.literal);
    inputs.push(toStandIn(splitOrigin(files[0]).origin + (glob ? joinPath(base, glob) : base)));
    listings.push(files.map(toStandIn));
  }
  const labels = [...contents.keys()];
  // The snapshot has no times, and the partitions are the cluster's business.
  const options = withOptions(plan.options, {
    modifiedAfter: null,
    modifiedBefore: null,
    basePath: null,
  });
  return {
    query: {
      ...query,
      paths: inputs.length ? inputs : labels,
      options,
      dataset: { ...query.dataset, labels },
    },
    storage: snapshotStorage(listings.flat(), contents),
  };
}

/** `plan` reads the table without its dataset. */
export async function remoteLabelFacts(
  session: SparkSession,
  asked: Query,
  plan: SparkPlan,
  { signal, onNote }: LoadSettings,
): Promise<Pick<DatasetFacts, "labels" | "labelFiles">> {
  if (readsArchives(asked))
    throw new BinaryFileError(
      "Label files cannot be joined to the members of archives on a cluster. Read the archives on this machine, and export the table or copy it as code.",
    );
  const { query, storage } = await takeSnapshot(session, asked, plan, signal);
  const context = { ...createContext(query, signal), storages: async () => storage };
  try {
    const walk = await walkQuery(query, context.options, { signal, storages: context.storages });
    const loaded = await loadWalk(query, walk, context, { signal, schemaOnly: true });
    const facts = await labelFacts(loaded, fromStandIns);
    // The snapshot lacks the sidecars outside the inputs.
    const notes = loaded.dataset!.notes.filter((note) => !note.endsWith(" sidecar."));
    for (const note of notes) onNote?.(fromStandIns(note));
    return facts;
  } catch (error) {
    if (error instanceof BinaryFileError) error.message = fromStandIns(error.message);
    throw error;
  }
}
