import type { LoadedDataset } from "../dataset/load";
import type { ExportSummary } from "../export/summary";
import { selectColumns } from "../table/columns";
import { filterRows } from "../table/filter";
import type { Source } from "./source";

export function localSource(loaded: LoadedDataset): Source {
  const { table } = loaded;
  return {
    schema: table.schema,
    hidden: table.hidden,
    zone: table.zone,
    local: loaded,
    count: async ({ where }, options) => (await filterRows(table, where, options)).length,
    async *batches({ select, where }, options) {
      yield* table.batches(
        selectColumns(table, select),
        await filterRows(table, where, options),
        options,
      );
    },
    async export({ select, where }, target, options = {}) {
      const { exportLoading, exportRows } = await import("../export/export");
      const columns = selectColumns(table, select);
      const skipped: ExportSummary["skipped"] = [];
      const rows = await filterRows(table, where, exportLoading(target, options, skipped));
      const summary = await exportRows(loaded, columns, rows, target, options);
      return { ...summary, skipped: skipped.concat(summary.skipped) };
    },
    close: async () => {},
  };
}
