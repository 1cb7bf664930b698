// What an export format must supply.
import type { Compression, ExportTarget } from "../../base/query";
import type { LoadedQuery } from "../../sources/load";
import type { Publication, Stage } from "../../storage/port/storage";
import type { Column, Table } from "../../table/table";
import type { Value } from "../../table/types";
import type { Convert, PartLayout, WrittenPart } from "../parts/part";

export interface ExportRequest {
  loaded: LoadedQuery;
  columns: Column[];
  rows: Uint32Array;
  /** Its path is a location, and its compression is settled. */
  target: ExportTarget & { compression: Compression };
  signal?: AbortSignal;
}

export interface NamedPart extends WrittenPart {
  name: string;
  values: Value[];
}

/** A checked plan for writing to one place. Nothing has been written yet. */
export interface Destination {
  layout: PartLayout;
  partitionBy: Column[];
  oneFile: boolean;
  publication: Publication;
  /** The rows that an append adds to. */
  existing?: () => Promise<Table>;
  /** Whether the new file must carry those rows too. */
  rewrites?: boolean;
  /** Whether the rows need a file even when there are none, to hold the schema. */
  needsFile: boolean;
  partName(values: Value[], index: number, count: number): string;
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
