import { BinaryFileError } from "../base/errors";
import type { ExportTarget } from "../base/query";
import type { Finding } from "../check/findings";
import type { LoadedDataset } from "../dataset/load";
import type { ExportOptions, ExportSummary } from "../export/summary";
import { selectColumns } from "../table/columns";
import { filterRows } from "../table/filter";
import type { Source } from "./source";

async function checkIfAsked(
  loaded: LoadedDataset,
  rows: Uint32Array,
  target: ExportTarget,
  options: ExportOptions,
): Promise<{ rows: Uint32Array; leftOut: Finding[] } | undefined> {
  if (target.near && !target.withoutProblems)
    throw new BinaryFileError(
      "An export looks for near-duplicates only with --without-problems (the option withoutProblems).",
    );
  if (!target.withoutProblems) return undefined;
  const { withoutProblems } = await import("./withoutProblems");
  return withoutProblems(loaded, rows, target.near, options);
}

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
      const { exportLoading, exportRows, refuseEarly } = await import("../export/export");
      const columns = selectColumns(table, select);
      const skipped: ExportSummary["skipped"] = [];
      const rows = await filterRows(table, where, exportLoading(target, options, skipped));
      if (target.withoutProblems) await refuseEarly({ loaded, columns, rows, target });
      const checked = await checkIfAsked(loaded, rows, target, options);
      const summary = await exportRows(loaded, columns, checked?.rows ?? rows, target, options);
      const leftOut = checked && { leftOut: checked.leftOut };
      return { ...summary, ...leftOut, skipped: skipped.concat(summary.skipped) };
    },
    close: async () => {},
  };
}
