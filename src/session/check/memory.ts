// Lends a job what earlier checks learned of a table's rows, and keeps what it adds.
import { statSync } from "node:fs";
import { isS3 } from "../../core/base/locations";
import type { Memory } from "../../core/check/subjects";
import { fileAt } from "../../core/table/fileIndex";
import type { PanelTable } from "../view/panelTable";
import { readRecords, writeRecords, type CheckCacheSettings } from "./recordFiles";
import { NO_RECORDS, rememberByRow, type Records } from "./records";

export type WithMemory = <Result>(
  panelTable: PanelTable,
  work: (memory: Memory) => Promise<Result>,
) => Promise<Result>;

/** A file on a disk is asked again, as the user may have mended it since the listing. */
function currentKey(panelTable: PanelTable, row: number): string {
  const { table } = panelTable.loaded!;
  const listed = (): string => panelTable.keyOf(table, row) as string;
  if (!table.rowPerFile) return listed();
  const { path, archive } = fileAt(table.files, row);
  if (isS3(path)) return listed();
  try {
    const { size, mtimeMs } = statSync(archive?.path ?? path);
    return `${archive ? listed() : path}|${size}|${mtimeMs}`;
  } catch {
    return `unreachable|${listed()}`;
  }
}

export function createMemory(cache: CheckCacheSettings | undefined): WithMemory {
  /** Only what the disk did not take stays in this process. */
  let unsaved: Records | undefined;

  return async (panelTable, work) => {
    const { root, loaded } = panelTable;
    const { table } = loaded!;
    const earlier = unsaved ?? (cache ? await readRecords(cache, root) : NO_RECORDS);
    const keyOf = (row: number): string => currentKey(panelTable, row);
    const memory = rememberByRow(earlier, table.rowCount, keyOf);
    try {
      return await work(memory);
    } finally {
      // A cancelled job has not worked in vain.
      const records = memory.close();
      if (records) {
        const isSaved = cache && (await writeRecords(cache, root, records));
        unsaved = isSaved ? undefined : records;
      }
    }
  };
}
