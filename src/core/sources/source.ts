import { BinaryFileError } from "../errors";
import type { ExportOptions, ExportSummary } from "../export/summary";
import type { ExportTarget, Query, View } from "../query";
import { selectColumns } from "../table/columns";
import { filterRows } from "../table/filter";
import { formatTable } from "../table/show";
import type { Batch, ReadOptions, Table } from "../table/table";
import type { Value } from "../table/types";
import { loadQuery, type Loaded, type LoadSettings } from "./load";

/** A loaded query, on this machine or on a cluster. The command line and the library see no difference. */
export interface Source extends Pick<Table, "schema" | "hidden" | "zone"> {
  count(view: View, signal?: AbortSignal): Promise<number>;
  batches(view: View, options?: ReadOptions): AsyncIterable<Batch>;
  export(view: View, target: ExportTarget, options?: ExportOptions): Promise<ExportSummary>;
  close(): Promise<void>;
  /** Absent on a cluster. */
  local?: Loaded;
}

function localSource(loaded: Loaded): Source {
  const { table } = loaded;
  return {
    schema: table.schema,
    hidden: table.hidden,
    zone: table.zone,
    local: loaded,
    count: async ({ where }, signal) => (await filterRows(table, where, signal)).length,
    async *batches({ select, where }, options) {
      yield* table.batches(
        selectColumns(table, select),
        await filterRows(table, where, options?.signal),
        options,
      );
    },
    async export({ select, where }, target, options) {
      const { exportRows } = await import("../export/export");
      return exportRows(
        loaded,
        selectColumns(table, select),
        await filterRows(table, where, options?.signal),
        target,
        options,
      );
    },
    close: async () => {},
  };
}

export async function openSource(query: Query, settings: LoadSettings = {}): Promise<Source> {
  if (query.remote === undefined) return localSource(await loadQuery(query, settings));
  return (await import("../spark/remoteSource")).openRemoteSource(query, settings.signal);
}

export async function* rowsOf(batches: AsyncIterable<Batch>): AsyncGenerator<Value[]> {
  for await (const { rows, columns } of batches) {
    for (let i = 0; i < rows.length; i++) yield columns.map((values) => values[i]);
  }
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

export function requireLocal({ local }: Source, task: string): Loaded {
  if (!local) throw needsLocalFiles(task);
  return local;
}
