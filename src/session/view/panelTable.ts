// The two things that the rest of a session works on: a loaded table, and a view of its rows.
import type { ExportTarget, Query } from "../../core/base/query";
import type { Zone } from "../../core/base/time/zone";
import type { LoadedDataset } from "../../core/dataset/load";
import type { ExportOptions, ExportSummary } from "../../core/export/summary";
import type { CodeSubject } from "../../core/spark/code/code";
import type { Table } from "../../core/table/table";
import type { Facet, TableInfo, ViewInfo } from "../../protocol/data";
import type { FindingKind } from "../../protocol/facets";
import type { PanelFilter } from "../../protocol/state";
import type { ShownColumn } from "./columns";
import type { Findings } from "./findings";

/** `clean` is the filtered rows without those that a check found fault with. */
export type Scope = "all" | "filtered" | "selected" | "clean";

/** The rows that pass some filters. */
export interface Matches {
  table: Table;
  /** By row: 1 if it passes. Undefined if all do. */
  passes?: Uint8Array;
  /** How many more there are on a cluster. */
  beyond: number;
}

/** What one load gave a panel, on this machine or on a cluster. */
export interface PanelTable {
  info: Omit<TableInfo, "id">;
  query: Query;
  schemas: CodeSubject;
  columns: ShownColumn[];
  /** The folder that paths are shown relative to, spelled as in `path`. */
  base?: string;
  /** The location that holds the rows. */
  root: string;
  /** Absent on a cluster. */
  loaded?: LoadedDataset;
  findings?: Findings;
  /** Of the pictures, by row, once a check or Find Similar has read them. */
  signatures?: Int8Array;
  /** All the rows, from the most like this one to the least. */
  likeness?: { row: number; name: string; order: Uint32Array };
  match(
    filters: PanelFilter[],
    finding: FindingKind | undefined,
    signal: AbortSignal,
  ): Promise<Matches>;
  facets(view: View, requested: string[], signal: AbortSignal): Promise<Facet[]>;
  /** Tells a row's content from any other. */
  keyOf(table: Table, row: number): Promise<string> | string;
  export(
    view: View,
    scope: Scope,
    selected: Uint32Array,
    target: ExportTarget,
    options: ExportOptions,
  ): Promise<ExportSummary>;
  /** The same rows with, or without, the columns of `_media` as far as they are read. Absent if it can have none. */
  withFacts?(shown: boolean): PanelTable;
  hasChanged?(): Promise<boolean>;
  close(): Promise<void>;
}

/** A panel's rows after its filters, sort and grouping. */
export interface View {
  info: ViewInfo;
  panelTable: PanelTable;
  /** All the rows, or on a cluster the first of those that match. */
  table: Table;
  /** The table's row at each position. */
  rows: Uint32Array;
  filters: PanelFilter[];
  finding?: FindingKind;
  /** For showing times. */
  zone: Zone;
}
