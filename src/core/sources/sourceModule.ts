// What a format must supply to be read as a table.
import type { Query } from "../base/query";
import type { Scan } from "../scan/scan";
import type { ReadOptions, Table } from "../table/table";
import type { ReadContext } from "./contents";

export interface SourceSettings extends ReadOptions {
  /** Skips the work that changes only which rows there are. */
  schemaOnly?: boolean;
}

export interface NotedTable {
  table: Table;
  /** What the user must know before trusting its rows. */
  notes?: string[];
}

export interface ScannedTable extends NotedTable {
  /** A format that leaves out more files gives a scan that says so. */
  scan: Scan;
}

/** What a format's module exports: `fromScan` if `READ_FORMATS` calls it listed, else `fromPath`. */
export interface SourceModule {
  fromScan?(scan: Scan, context: ReadContext, settings: SourceSettings): Promise<ScannedTable>;
  fromPath?(query: Query, context: ReadContext, settings: SourceSettings): Promise<NotedTable>;
}
