// What an export format must supply.
import type { Compression, ExportTarget } from "../../base/query";
import type { LoadedDataset } from "../../dataset/load";
import type { Publication, Stage } from "../../storage/port/storage";
import type { Column, Table } from "../../table/table";
import type { Value } from "../../table/types";
import type { Convert, PartLayout, WrittenPart } from "../parts/part";
import type { PlannedPart, Shard } from "../parts/plan";
import type { Scopes } from "./onlyNew";

export interface ExportRequest {
  loaded: LoadedDataset;
  columns: Column[];
  rows: Uint32Array;
  /** Its path is a location, and its compression is settled. */
  target: ExportTarget & { compression: Compression };
  /** In a Hugging Face dataset, the folder that an append is meant for. */
  configFolder?: string;
  signal?: AbortSignal;
  onNote?(note: string): void;
}

export interface NamedPart extends WrittenPart {
  name: string;
  values: Value[];
}

/** What a Hugging Face export adds to its summary. */
export interface DatasetFacts {
  /** The rows written to each split. One file has no splits. */
  splits?: { name: string; rows: number }[];
  /** The names of the label's classes, in the order of their numbers. */
  classes?: string[];
}

/** A checked plan for writing to one place. Nothing has been written yet. */
export interface Destination {
  layout: PartLayout;
  partitionBy: Column[];
  /** Divides the rows by something other than `partitionBy`. */
  group?(rows: Uint32Array): PlannedPart[];
  oneFile: boolean;
  publication: Publication;
  /** The rows that an append adds to. */
  existing?: () => Promise<Table>;
  scopes?: Scopes;
  /** Whether the new file must carry those rows too. */
  rewrites?: boolean;
  /** Whether the rows need a file even when there are none, to hold the schema. */
  needsFile: boolean;
  partName(values: Value[], index: number, shard: Shard): string | Promise<string>;
  describe?(parts: NamedPart[]): DatasetFacts;
  /** Makes the staged parts the table. `rows` are those that went into them. */
  finish(stage: Stage, parts: NamedPart[], rows: Uint32Array): Promise<void>;
}

/** What a module in `destinations` exports. */
export interface DestinationModule {
  /** Undefined if the mode says to leave what is there. */
  prepare(request: ExportRequest): Promise<Destination | undefined>;
  /** Swaps the table and columns for those that the format wants. */
  adaptSource?(request: ExportRequest): ExportRequest;
  /** Needed if its layouts have a `conversion`. */
  convert?: Convert;
}
