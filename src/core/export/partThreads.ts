// The worker thread's side of an export.
import type { ExportFormat } from "../base/formats";
import type { Query } from "../base/query";
import { binaryTable } from "../sources/binaryTable";
import { createContext } from "../sources/load";
import { createLocalSink } from "../storage/local/files";
import { withAddedColumns } from "../table/added";
import type { FileIndex } from "../table/fileIndex";
import { allRows } from "../table/table";
import type { Field, Value } from "../table/types";
import { DESTINATIONS } from "./destinations";
import { writePart, type Convert, type PartLayout, type WrittenPart } from "./parts/part";

/** A value for each file or, with `codes`, for each code. */
export interface SentColumn {
  field: Field;
  values: Value[];
  codes?: Uint32Array;
}

/** One part file of local `binaryFile` rows. */
export interface PartJob {
  kind: "part";
  query: Query;
  /** Only the part's own files. */
  index: FileIndex;
  /** The added columns that the layout reads, for those files. */
  added: SentColumn[];
  format: ExportFormat;
  layout: PartLayout;
  file: string;
  skipUnreadable?: boolean;
}

/** Undefined if the layout's columns are written as they are. */
export async function converterFor(
  format: ExportFormat,
  layout: PartLayout,
): Promise<Convert | undefined> {
  if (layout.conversion === undefined) return undefined;
  return (await DESTINATIONS[format]()).convert;
}

export async function runPartJob(
  { query, index, added, format, layout, file, skipUnreadable }: PartJob,
  onRows: (count: number) => void,
): Promise<WrittenPart> {
  const columns = added.map(({ field, values, codes }) => ({
    field,
    byEntry: { at: (entry: number) => values[codes ? codes[entry] : entry] },
  }));
  const table = withAddedColumns(binaryTable(index, createContext(query)), columns);
  const options = { skipUnreadable, onRows, convert: await converterFor(format, layout) };
  return writePart(table, allRows(table.rowCount), layout, createLocalSink(file), options);
}
