// The worker thread's side of an export.
import type { ExportFormat } from "../base/formats";
import type { Query } from "../base/query";
import { binaryTable } from "../sources/binaryTable";
import { createContext } from "../sources/load";
import { createLocalSink } from "../storage/local/files";
import type { FileIndex } from "../table/fileIndex";
import { allRows } from "../table/table";
import { DESTINATIONS } from "./destinations";
import { writePart, type Convert, type PartLayout, type WrittenPart } from "./parts/part";

/** One part file of local `binaryFile` rows. */
export interface PartJob {
  kind: "part";
  query: Query;
  /** Only the part's own files. */
  index: FileIndex;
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
  { query, index, format, layout, file, skipUnreadable }: PartJob,
  onRows: (count: number) => void,
): Promise<WrittenPart> {
  const table = binaryTable(index, createContext(query));
  const options = { skipUnreadable, onRows, convert: await converterFor(format, layout) };
  return writePart(table, allRows(table.rowCount), layout, createLocalSink(file), options);
}
