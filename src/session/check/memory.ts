// Lends a job what earlier checks learned of a table's rows, and keeps what it adds.
import type { Memory } from "../../core/check/subjects";
import type { PanelTable } from "../view/panelTable";
import { readRecords, writeRecords, type CheckCacheSettings } from "./recordFiles";
import { NO_RECORDS, rememberByRow, type Records } from "./records";

export type WithMemory = <Result>(
  panelTable: PanelTable,
  work: (memory: Memory) => Promise<Result>,
) => Promise<Result>;

export function createMemory(cache: CheckCacheSettings | undefined): WithMemory {
  /** Only what the disk did not take stays in this process. */
  let unsaved: Records | undefined;

  return async (panelTable, work) => {
    const { root, loaded } = panelTable;
    const { table } = loaded!;
    const earlier = unsaved ?? (cache ? await readRecords(cache, root) : NO_RECORDS);
    const keyOf = (row: number): string => panelTable.keyOf(table, row) as string;
    const memory = rememberByRow(earlier, table.rowCount, keyOf);
    try {
      return await work(memory);
    } finally {
      // A cancelled job has not worked in vain.
      const records = memory.changed();
      if (records) {
        const isSaved = cache && (await writeRecords(cache, root, records));
        unsaved = isSaved ? undefined : records;
      }
    }
  };
}
