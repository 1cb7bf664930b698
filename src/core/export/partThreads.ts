import type { Query } from "../base/query";
import { binaryTable } from "../sources/binaryTable";
import { createContext } from "../sources/load";
import { createLocalSink } from "../storage/local/files";
import type { FileIndex } from "../table/fileIndex";
import { allRows } from "../table/table";
import { writePart, type Layout, type WrittenPart } from "./part";

/** One part file of local `binaryFile` rows, for a worker thread. */
export interface PartJob {
  kind: "part";
  query: Query;
  /** Only the part's own files. */
  index: FileIndex;
  layout: Layout;
  file: string;
  skipUnreadable?: boolean;
}

export function runPartJob(
  { query, index, layout, file, skipUnreadable }: PartJob,
  onRows: (count: number) => void,
): Promise<WrittenPart> {
  const table = binaryTable(index, createContext(query));
  return writePart(table, allRows(table.rowCount), layout, createLocalSink(file), {
    skipUnreadable,
    onRows,
  });
}
