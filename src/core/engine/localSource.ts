import type { LoadedDataset } from "../dataset/load";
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
