// Which split each row belongs to.
import { BinaryFileError } from "../../base/errors";
import { nameOf, stemOf } from "../../base/locations";
import { splitNamedIn } from "../../base/splits";
import { plural } from "../../base/words";
import { isPlainSplitName } from "../../dataset/guess/folderNames";
import type { LoadedDataset } from "../../dataset/load";
import {
  compareSplits,
  declaredSplit,
  shardPrefix,
  splitCalled,
} from "../../formats/huggingFace/splitNames";
import { classesOf } from "../../formats/parquet/features";
import { findColumn } from "../../table/columns";
import { entryName } from "../../table/fileIndex";
import { encode, type Table } from "../../table/table";
import { formatValue } from "../../table/text";
import { isScalar, type Value } from "../../table/types";
import type { ExportRequest } from "../common/destination";
import type { PlannedPart } from "../parts/plan";
import { findSplitFolders, type SplitFolder } from "./splitFolders";

const UNASSIGNED = "unassigned";
const MOST_SPLITS = 100;

export interface Splits {
  of(row: number): string;
  /** Those of the exported rows, in order. */
  names: string[];
  /** Whether the row's file lies directly in a split's folder. */
  isInSplitFolder(row: number): boolean;
  /** What was assumed in giving rows their splits. */
  notes: string[];
}

/** A split, and how the source spells it. */
interface Found {
  split: string;
  spelling: string;
}
type Finder = (row: number) => Found | undefined;

const called = (spelling: string): Found => ({ split: splitCalled(spelling), spelling });

async function fromColumn(table: Table, signal?: AbortSignal): Promise<Finder> {
  const column = findColumn(table, "split");
  if (!column || !isScalar(column.type)) return () => undefined;
  const vector = await table.vector(column, signal);
  const { codeAt, values } = vector.coded ?? encode(table.rowCount, vector.at).coded!;
  const classes = classesOf(column);
  const textOf = (value: Value): string =>
    classes?.[Number(value)] ?? formatValue(value, column.type, table.zone);
  const found = values.map((value) =>
    value === null || value === "" ? undefined : called(textOf(value)),
  );
  return (row) => found[codeAt(row)];
}

/** By row of the table's files. `data-00000-of-00002` names no split, but `extra-…` beside `train-…` does. */
function shardSplits({ files: { entries, rows } }: Table): (Found | undefined)[] {
  const names = Array.from(rows, (entry) => entryName(entries, entry));
  const prefixes = names.map(shardPrefix);
  const areSplits = prefixes.some((prefix) => prefix && splitNamedIn(prefix));
  return prefixes.map((prefix, i) => {
    if (prefix) return areSplits ? { split: declaredSplit(prefix), spelling: prefix } : undefined;
    const stem = stemOf(names[i]);
    const split = isPlainSplitName(stem) && splitNamedIn(stem);
    return split ? called(split) : undefined;
  });
}

function fromFiles(table: Table, folders: (SplitFolder | undefined)[]): Finder {
  const { entries, rows } = table.files;
  const byFolder = folders.map((folder) => folder && called(folder.name));
  if (table.rowPerFile) return (row) => byFolder[entries.folderOf[rows[row]]];
  // As in `datasets`, a folder's name counts before a shard's.
  const byFile = shardSplits(table).map(
    (ofShard, file) => byFolder[entries.folderOf[rows[file]]] ?? ofShard,
  );
  return (row) => byFile[table.fileOf!(row)];
}

/** The splits of a dataset that was opened as one. */
function fromHub({ table, dataset }: LoadedDataset): Finder {
  const shards = dataset?.hub?.config.shards ?? [];
  const byEntry = new Map(
    shards.map(({ entry, split }) => [
      entry,
      split ? { split: declaredSplit(split), spelling: split } : undefined,
    ]),
  );
  return (row) => (shards.length ? byEntry.get(table.files.rows[table.fileOf!(row)]) : undefined);
}

/** Common Voice keeps all clips in one folder, and lists them in `train.tsv` and `test.tsv`. */
function fromLabelFiles({ table, dataset }: LoadedDataset): Finder {
  for (const { matchings, linesOf } of table.rowPerFile ? (dataset?.joins ?? []) : []) {
    const named = matchings.map(({ file }) => stemOf(nameOf(file.path)));
    const found = named.map((stem) => (isPlainSplitName(stem) ? called(stem) : undefined));
    if (new Set(found.flatMap((each) => each?.split ?? [])).size < 2) continue;
    const ends: number[] = [];
    for (const { file } of matchings) ends.push((ends.at(-1) ?? 0) + file.lineCount);
    return (row) => {
      const [line] = linesOf(table.files.rows[row]);
      return line === undefined ? undefined : found[ends.findIndex((end) => line < end)];
    };
  }
  return () => undefined;
}

function mergeNotes(found: Set<Found>): string[] {
  const spellings = new Map<string, Set<string>>();
  for (const { split, spelling } of found)
    spellings.set(split, (spellings.get(split) ?? new Set<string>()).add(spelling));
  return [...spellings]
    .filter(([, merged]) => merged.size > 1)
    .map(([split, merged]) => `The split ${split} joins ${[...merged].slice(0, 10).join(", ")}.`);
}

/** A dataset's own splits count first; then a `split` column, selected or not; then folders; then the names of shards or label files. */
export async function findSplits({ loaded, rows, signal }: ExportRequest): Promise<Splits> {
  const { table } = loaded;
  const folders = await findSplitFolders(loaded);
  const ofHub = fromHub(loaded);
  const ofColumn = await fromColumn(table, signal);
  const ofFile = fromFiles(table, folders);
  const ofLabels = fromLabelFiles(loaded);
  const find: Finder = (row) => ofHub(row) ?? ofColumn(row) ?? ofFile(row) ?? ofLabels(row);

  const inTable = new Set<string | undefined>();
  for (let row = 0; row < table.rowCount; row++) inTable.add(find(row)?.split);
  const otherwise = inTable.has("train") ? UNASSIGNED : "train";
  const found = new Set<Found>();
  let without = 0;
  for (const row of rows) {
    const each = find(row);
    if (each) found.add(each);
    else without++;
  }

  const names = new Set([...found].map(({ split }) => split));
  if (without) names.add(otherwise);
  if (names.size > MOST_SPLITS)
    throw new BinaryFileError(
      `These rows have ${plural(names.size, "split")}, and a Hugging Face export takes at most ${MOST_SPLITS}. Filter them, or export as Parquet.`,
    );
  const notes = mergeNotes(found);
  if (without && inTable.size > 1)
    notes.push(`The split ${otherwise} takes ${plural(without, "row")} without a split.`);
  const { entries, rows: entryOf } = table.files;
  return {
    of: (row) => find(row)?.split ?? otherwise,
    names: [...names].sort(compareSplits),
    isInSplitFolder: (row) => table.rowPerFile && !!folders[entries.folderOf[entryOf[row]]]?.direct,
    notes,
  };
}

export function groupBySplit({ names, of }: Splits, rows: Uint32Array): PlannedPart[] {
  if (names.length < 2 || !rows.length) return [{ rows, values: [names[0] ?? "train"] }];
  const members = new Map(names.map((name): [string, number[]] => [name, []]));
  for (const row of rows) members.get(of(row))!.push(row);
  return [...members]
    .filter(([, own]) => own.length)
    .map(([name, own]) => ({ rows: Uint32Array.from(own), values: [name] }));
}
