// Reads a label file and settles how its lines name the files.
import { BinaryFileError } from "../../base/errors";
import { extensionOf, nameOf } from "../../base/locations";
import { plural } from "../../base/words";
import type { LabelFile } from "../../formats/labels/labelFile";
import { readLabelFile } from "../../formats/labels/read";
import type { Storages } from "../../storage/port/storage";
import { entryPath, type Entries } from "../../table/fileIndex";
import { allRows } from "../../table/table";
import { sameName } from "../../table/types";
import type { FileKeys } from "./fileKeys";
import { chooseKey, keyNameRank, type KeyChoice } from "./keyChoice";
import { cleanKey, filesOfLine, type Matching } from "./matching";
import { withinOneSplit, withinOwnFolder } from "./scope";

/** Kept with the listing, so that guessing and then joining, or trying other choices, reads each file once. */
const readFor = new WeakMap<Entries, Map<string, LabelFile>>();

export interface LabelSettings {
  storages: Storages;
  signal?: AbortSignal;
  /** The key's column, if it is given. */
  key?: string;
  /** Reads only the start of the file. */
  mostLines?: number;
  /** How many files lie in subfolders that are not read. */
  unreadFiles?: number;
}

async function read(
  { entries }: FileKeys,
  path: string,
  { storages, signal, mostLines }: LabelSettings,
  headerless: boolean,
): Promise<LabelFile> {
  const known = readFor.get(entries) ?? new Map<string, LabelFile>();
  readFor.set(entries, known);
  const id = `${headerless} ${path}`;
  const file =
    known.get(id) ?? (await readLabelFile(storages, path, { signal, mostLines, headerless }));
  if (mostLines === undefined) known.set(id, file);
  return file;
}

/** Lets go of every file that was read for this listing, but for these. */
export function forgetLabelFiles(entries: Entries, keptPaths: string[]): void {
  const known = readFor.get(entries);
  const kept = new Set(keptPaths);
  for (const [id, { path }] of known ?? []) if (!kept.has(path)) known!.delete(id);
}

function keyColumns(file: LabelFile, key: string | undefined): number[] {
  const all = [...file.names.keys()];
  return key === undefined ? all : all.filter((column) => sameName(file.names[column], key.trim()));
}

/** The key's own name is a file's, so the first line is no header. */
function startsWithData(keys: FileKeys, { matching }: KeyChoice): boolean {
  const { file, column } = matching;
  const name = file.names[column];
  if (keyNameRank(name)) return false;
  const looksLikeKey =
    matching.extension &&
    extensionOf(nameOf(cleanKey(name))) !== "" &&
    file.lineCount > 0 &&
    extensionOf(name) === extensionOf(file.text(column, 0) ?? "");
  const header: Matching = { ...matching, file: { ...file, text: (each) => file.names[each] } };
  return looksLikeKey || filesOfLine(keys, header, 0).length > 0;
}

/** Undefined `choice` means that no column names a file. */
export async function readKeyed(
  keys: FileKeys,
  path: string,
  settings: LabelSettings,
): Promise<{ file: LabelFile; choice?: KeyChoice }> {
  const file = await read(keys, path, settings, false);
  const choice = chooseKey(keys, file, keyColumns(file, settings.key));
  const mayLackHeader = choice
    ? startsWithData(keys, choice)
    : !file.lineCount || /^_c\d+$/.test(settings.key ?? "");
  if (!mayLackHeader) return { file, choice };
  const bare = await read(keys, path, settings, true);
  const bareChoice = chooseKey(keys, bare, keyColumns(bare, settings.key));
  return bareChoice ? { file: bare, choice: bareChoice } : { file, choice };
}

/** The choice was made on a sample, but any line may hold a name that several files have. */
export function settleScope(keys: FileKeys, { matching, tried }: KeyChoice): Matching {
  const lines = allRows(matching.file.lineCount);
  const sampled = tried.length < lines.length && !matching.within;
  return withinOneSplit(keys, sampled ? withinOwnFolder(keys, matching, lines) : matching, lines);
}

function noMatch(
  keys: FileKeys,
  file: LabelFile,
  columns: number[],
  unreadFiles = 0,
): BinaryFileError {
  const [column] = columns.toSorted(
    (a, b) => keyNameRank(file.names[b]) - keyNameRank(file.names[a]),
  );
  const example = file.lineCount
    ? `its first ${file.names[column]} is "${file.text(column, 0) ?? ""}"`
    : "it has no lines";
  const which =
    columns.length > 1
      ? `No column of ${file.path} names a file`
      : `The key of ${file.path} names no file`;
  const advice = unreadFiles
    ? ` To read the ${plural(unreadFiles, "file")} in subfolders, add --recursive (the option recursiveFileLookup=true) or --auto.`
    : "";
  return new BinaryFileError(
    `${which}: ${example}, and the first file is ${entryPath(keys.entries, keys.files[0])}.${advice}`,
  );
}

/** Throws unless some line names a file, or there are no files to name. */
export async function matchLabelFile(
  keys: FileKeys,
  path: string,
  settings: LabelSettings,
): Promise<Matching> {
  const { file, choice } = await readKeyed(keys, path, settings);
  if (choice) return settleScope(keys, choice);
  const columns = keyColumns(file, settings.key);
  if (!columns.length)
    throw new BinaryFileError(
      `${path} has no column "${settings.key}". It has ${file.names.join(", ")}.`,
    );
  if (keys.files.length) throw noMatch(keys, file, columns, settings.unreadFiles);
  const [column] = columns.toSorted(
    (a, b) => keyNameRank(file.names[b]) - keyNameRank(file.names[a]),
  );
  return { file, column, extension: true };
}
