// The label files that a folder offers, and how the chosen ones would join.
import { BinaryFileError } from "../../core/base/errors";
import { mapLimited } from "../../core/base/threads/ordered";
import type { Query } from "../../core/base/query";
import { countStrayLines } from "../../core/dataset/gaps";
import type { LabelJoin } from "../../core/dataset/labels/join";
import { loadWalk, type LoadedDataset } from "../../core/dataset/load";
import { isLabelFileName, readLabelFile } from "../../core/formats/labels/read";
import { Verdict } from "../../core/scan/reasons";
import { isSeenFile } from "../../core/scan/scan";
import type { Walk } from "../../core/scan/walkRecord";
import { createContext } from "../../core/sources/load";
import { entryName, entryPath } from "../../core/table/fileIndex";
import { keepRows, type Table } from "../../core/table/table";
import { formatValue } from "../../core/table/text";
import type { LabelsTrial, Trial } from "../../protocol/trial";

const MOST_CANDIDATES = 100;
const PEEKED_LINES = 20;
const SHOWN_COLUMNS = 3;
const LONGEST_VALUE = 200;

export interface TriedLabels extends Pick<Trial, "files" | "keyChoices" | "labels"> {
  error?: string;
}

/** Those nearest to the top come first. */
export function labelCandidates({ entries, order, verdicts, hiddenFolders }: Walk): string[] {
  function isCandidate(entry: number): boolean {
    const name = entryName(entries, entry);
    if (!isLabelFileName(name)) return false;
    if (verdicts[entry] !== Verdict.Hidden) return isSeenFile(verdicts[entry]);
    return name[0] === "_" && !hiddenFolders.has(entry);
  }
  const depths = entries.folders.map(({ path }) => path.split("/").length);
  const depthOf = (entry: number): number => depths[entries.folderOf[entry]];
  return Array.from(keepRows(order, isCandidate))
    .sort((a, b) => depthOf(a) - depthOf(b))
    .slice(0, MOST_CANDIDATES)
    .map((entry) => entryPath(entries, entry));
}

function exampleOf(
  { files, zone }: Table,
  joins: LabelJoin[],
  entry: number,
): LabelsTrial["example"] {
  const columns = joins.flatMap((join) => join.columns).filter((column) => "byEntry" in column);
  return {
    name: entryName(files.entries, entry),
    values: columns
      .slice(0, SHOWN_COLUMNS)
      .map(({ field, byEntry }) => [
        field.name,
        formatValue(byEntry.at(entry), field.type, zone, LONGEST_VALUE).slice(0, LONGEST_VALUE),
      ]),
  };
}

function describeJoins({ table, dataset }: LoadedDataset): TriedLabels {
  const joins = dataset?.joins ?? [];
  const files = table.rowCount;
  if (!joins.length) return { files, keyChoices: [] };
  const matchings = joins.flatMap((join) => join.matchings);
  const isLabelled = (entry: number): boolean => joins.some(({ linesOf }) => linesOf(entry).length);
  const labelled = keepRows(table.files.rows, isLabelled);
  return {
    files,
    keyChoices: [...new Set(matchings.flatMap(({ file }) => file.names))],
    labels: {
      keys: [...new Set(matchings.map(({ file, column }) => file.names[column]))],
      example: labelled.length ? exampleOf(table, joins, labelled[0]) : undefined,
      labelledFiles: labelled.length,
      strayLines: countStrayLines(joins),
    },
  };
}

/** Naming the key may be what mends a failed join, so the columns are offered even then. */
async function columnsOf(query: Query, signal: AbortSignal): Promise<string[]> {
  const { storages } = createContext(query, signal);
  const names = await mapLimited(query.dataset?.labels ?? [], 4, (path) =>
    readLabelFile(storages, path, { signal, mostLines: PEEKED_LINES }).then(
      (file) => file.names,
      () => [],
    ),
  );
  return [...new Set(names.flat())];
}

export async function tryLabels(
  query: Query,
  walk: Walk,
  signal: AbortSignal,
): Promise<TriedLabels> {
  try {
    return describeJoins(await loadWalk(query, walk, createContext(query, signal), { signal }));
  } catch (error) {
    if (!(error instanceof BinaryFileError)) throw error;
    return { files: 0, keyChoices: await columnsOf(query, signal), error: error.reason };
  }
}
