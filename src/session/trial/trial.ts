// Tries the editor's choices on the panel's listing, and leaves the panel's table as it is.
import { READ_FORMATS } from "../../core/base/formats";
import { withOptions, type Query } from "../../core/base/query";
import { parseChoices } from "../../core/dataset/choices";
import { scanDataset } from "../../core/dataset/datasetScan";
import { Verdict } from "../../core/scan/reasons";
import type { Scan } from "../../core/scan/scan";
import { countSkipped } from "../../core/scan/skipped";
import type { Walk } from "../../core/scan/walkRecord";
import { METADATA } from "../../core/sources/fileColumns";
import { createContext } from "../../core/sources/load";
import type { Trial } from "../../protocol/trial";
import { recentByOwner } from "../view/recent";
import { checkChoices, findClashes } from "./checks";
import { filledFolders, tryLayout, tryNameLayout, type FilledFolder } from "./folders";
import { labelCandidates, tryLabels, type TriedLabels } from "./labels";

const FILE_COLUMNS = ["path", "modificationTime", "length", "content"];
const IMAGE_COLUMNS = ["image"];

const NOTHING_LISTED: Omit<Trial, "errors"> = {
  files: 0,
  examples: [],
  levels: [],
  nameColumns: [],
  candidates: [],
  keyChoices: [],
  sidecars: [],
  leftOut: 0,
};

interface EveryFile extends Pick<Trial, "sidecars" | "leftOut"> {
  scan: Scan;
  folders: FilledFolder[];
}

// Typing a pattern changes none of these, and for a million files each takes a while.
const everyFileOf = recentByOwner<EveryFile>(1);
const labelsOf = recentByOwner<TriedLabels>(2);
const candidatesOf = recentByOwner<string[]>(1);

function withSubfolders(query: Query): Query {
  return { ...query, options: withOptions(query.options, { recursiveFileLookup: "true" }) };
}

/** The data in every folder, whether or not the reading reaches it yet. */
async function findEveryFile(query: Query, walk: Walk, signal: AbortSignal): Promise<EveryFile> {
  const context = createContext(withSubfolders(query), signal);
  const { scan, sidecars } = await scanDataset(walk, parseChoices(query), context);
  return {
    scan,
    folders: filledFolders(scan),
    sidecars: sidecars.map(({ extension, owners }) => ({ extension, files: owners })),
    leftOut: countSkipped(scan)[Verdict.NotData],
  };
}

/** Without a walk, as on a cluster, there are only errors to give. */
export async function tryChoices(
  query: Query,
  walk: Walk | undefined,
  signal: AbortSignal,
): Promise<Trial> {
  const { sound, errors } = checkChoices(query);
  const parsed = parseChoices({ ...query, dataset: sound });
  const ownColumns = READ_FORMATS[query.format].decodes ? IMAGE_COLUMNS : FILE_COLUMNS;
  Object.assign(errors, findClashes(parsed, [...ownColumns, METADATA.name]));
  if (!walk) return { ...NOTHING_LISTED, errors };

  // The format `image` has the same files, but may decode them all to make its rows.
  const dataset = { ...sound, layout: undefined, nameLayout: undefined, hub: undefined };
  const plain: Query = { ...query, format: "binaryFile", dataset };
  const reached = query.dataset?.layout?.length ? withSubfolders(plain) : plain;
  const { scan, folders, ...counts } = await everyFileOf(walk)(plain, () =>
    findEveryFile(plain, walk, signal),
  );
  const { error, ...labels } = await labelsOf(walk)(reached, () =>
    tryLabels(reached, walk, signal),
  );
  if (error) errors[sound.labels ? "labels" : "layout"] ??= error;
  return {
    ...counts,
    ...labels,
    ...tryLayout(folders, parsed.layout),
    errors,
    nameColumns: tryNameLayout(scan, parsed.nameLayout),
    candidates: await candidatesOf(walk)("", async () => labelCandidates(walk)),
  };
}
