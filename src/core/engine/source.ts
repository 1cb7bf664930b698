import { BinaryFileError } from "../base/errors";
import type { ExportTarget, View } from "../base/query";
import type { LoadedDataset } from "../dataset/load";
import type { ExportOptions, ExportSummary } from "../export/summary";
import { selectColumns } from "../table/columns";
import { formatTable } from "../table/show";
import { rowsOf, type Batch, type LoadOptions, type ReadOptions, type Table } from "../table/table";

/** A loaded query, on this machine or on a cluster. The command line and the library see no difference. */
export interface Source extends Pick<Table, "schema" | "hidden" | "zone"> {
  count(view: View, options?: LoadOptions): Promise<number>;
  batches(view: View, options?: ReadOptions): AsyncIterable<Batch>;
  export(view: View, target: ExportTarget, options?: ExportOptions): Promise<ExportSummary>;
  close(): Promise<void>;
  /** Absent on a cluster. */
  local?: LoadedDataset;
}

export function withLimit(view: View, count: number): View {
  return { ...view, where: [...(view.where ?? []), { kind: "limit", count }] };
}

export function showText(
  source: Source,
  view: View,
  rows: number,
  truncate: number,
  options: ReadOptions,
): Promise<string> {
  return formatTable(
    selectColumns(source, view.select),
    rowsOf(source.batches(withLimit(view, rows + 1), options)),
    source.zone,
    rows,
    truncate,
  );
}

export function needsLocalFiles(task: string): BinaryFileError {
  return new BinaryFileError(
    `${task} needs files that this machine can read, so it cannot run on a cluster. Run it without the remote.`,
  );
}

export function requireLocal({ local }: Source, task: string): LoadedDataset {
  if (!local) throw needsLocalFiles(task);
  return local;
}
