// What the webview is told. It travels as JSON, apart from the Uint8Arrays.
import type { NotExamined, Problem } from "../core/check/findings";
import type { Drawing, MediaProblem } from "../core/media/common/preview";
import type { Sniffed } from "../core/media/common/sniffed";
import type { Fix, SkippedGroup } from "../core/scan/reasons";
import type { FindingKind } from "./facets";
import type { PanelSource, Reading } from "./state";

export type { MaskValue, PreviewRequest } from "../core/media/common/preview";

export interface ColumnInfo {
  /** As a filter names it. */
  id: string;
  title: string;
  type: string;
  /** Binary cells are `pictures` if they all should be, `bytes` if none is drawn, and else `either`. */
  look: "text" | "number" | "path" | "pictures" | "bytes" | "either";
  partition: boolean;
  /** It comes from a layout, a label file or a sidecar. */
  added: boolean;
  /** It shows the names of classes that the files hold as numbers. */
  classes?: boolean;
  sortable: boolean;
}

export interface Grouping {
  facet: string;
  title: string;
  /** The summary counts it only when asked: its values hardly repeat, or take opening files. */
  onRequest?: boolean;
}

/** Lines of a label file that name no file, or files that have no line. */
export interface Gap {
  reason: "no-file" | "no-line";
  count: number;
  explanation: string;
  examples: string[];
}

export interface TableInfo {
  /** Changes whenever the rows do. */
  id: number;
  rowCount: number;
  schemaText: string;
  /** Whether each row is a file that this machine can read. */
  ofFiles: boolean;
  /** Whether the listing holds an archive that could be read as a folder. */
  hasArchives?: boolean;
  /** Whether Check Files and Find Similar can read the rows' content. */
  checkable?: boolean;
  searchable: boolean;
  /** The columns of `_media`. Absent if it can have none. */
  facts?: "offered" | "shown";
  groupings: Grouping[];
  skipped: SkippedGroup[];
  gaps: Gap[];
  remarks: string[];
}

export interface Outcome {
  failed: boolean;
  message: string;
  /** Such as the files that an export skipped. */
  details: string[];
  /** The rows that Export without problems left out, and why. */
  leftOut?: string[];
  actions: ("open" | "reveal" | "skip-unreadable")[];
}

/** Findings about files or folders that give no row, so that no filter can show them. */
export interface RowlessFindings {
  problem: Problem;
  count: number;
  explanation: string;
  examples: string[];
}

export interface FindingsInfo {
  /** Differs for each check. */
  id: string;
  checked: number;
  /** Of the findings that have a row. */
  counts: Record<FindingKind, number>;
  rowless: RowlessFindings[];
  notExamined: NotExamined;
}

export interface Status {
  source: PanelSource;
  /** Always the reading that gave `table`. */
  reading: Reading;
  phase: "listing" | "ready" | "stopped" | "failed";
  /** How many entries the listing has seen. */
  found: number;
  table?: TableInfo;
  failure?: { message: string; fixes: Fix[] };
  /** What was chosen beyond Spark's defaults, in one line. */
  adjustment?: string;
  changed?: boolean;
  /** Whether the columns of `_media` are wanted. The table has them once they are read. */
  facts?: boolean;
  task?: { title: string; message: string; fraction: number };
  /** What the network keeps the panel waiting for. */
  waiting?: string;
  outcome?: Outcome;
  findings?: FindingsInfo;
  /** The picture that Find Similar was asked about. */
  similar?: { row: number; name: string };
}

export interface Group {
  label: string;
  /** Of copies: their leak, or their conflict. */
  warning?: string;
  count: number;
}

/** A table's rows, filtered and in order. Other calls name a row by its position in one. */
export interface ViewInfo {
  id: number;
  columns: ColumnInfo[];
  rowCount: number;
  /** More than `rowCount` when the rows are a cluster's preview. */
  matching: number;
  bytes?: number;
  groups?: Group[];
  chips: { facet: string; text: string }[];
  /** The facets whose filters do not fit this table, and were left out. */
  ignored: string[];
}

export interface Cell {
  text: string;
  /** The whole value, where `text` is a readable form of it. */
  full?: string;
  /** The value goes on past the end of `text`. */
  cut?: boolean;
  /** An added list, item by item. */
  items?: string[];
}

/** A row as one of a group of copies. */
export interface CopyInfo {
  /** The same for all of the group. */
  group: number;
  /** Export without problems keeps this one. */
  kept: boolean;
  /** It has a problem of its own, so it cannot be kept. */
  faulty: boolean;
  split?: string;
  label?: string;
  /** Absent for a table's cell, whose size takes reading it. */
  bytes?: number;
}

export interface RowData {
  /** The same for the same content, in any view. */
  key: string;
  name: string;
  cells: Cell[];
  /** Of a quick page: the cells that come from the files' content are still blank. */
  unread?: boolean;
  problems?: string[];
  copy?: CopyInfo;
}

export interface Bar {
  label: string;
  count: number;
  selected: boolean;
}

export type Facet = { facet: string; title: string } & (
  | { kind: "values"; bars: (Bar & { value: string | null })[]; more: number }
  /** Each bar is from `from` up to, not including, `to`. */
  | {
      kind: "range";
      bars: (Bar & { from: string; to: string })[];
      least: string;
      most: string;
      /** The sort of number that may be typed as a limit. */
      typed?: "whole" | "decimal";
    }
);

export interface Preview extends Omit<Drawing, "problem"> {
  sniffed: Sniffed;
  /** Spark's `[89 50 4E 47 …`. */
  hex: string;
  problem?: MediaProblem | { kind: "unreadable"; reason: string };
}

export interface ContentStart {
  size: number;
  sniffed: Sniffed;
  head: Uint8Array;
  text?: string;
}
