// The binary column of a Parquet or Delta table as the subjects of a check.
import { BinaryFileError } from "../base/errors";
import { nameOf } from "../base/locations";
import { mapOrdered } from "../base/threads/ordered";
import { fileOfBytes } from "../media/common/file";
import { decoders, examine } from "../media/decoders";
import { cellsOf } from "../sources/mediaColumn";
import { findPathColumn, plainPath } from "../table/pathVectors";
import { keepRows, type Table } from "../table/table";
import { inspect, type Inspection } from "./inspect";
import type { Subjects } from "./subjects";

const NULL_CELL: Inspection = { faults: [], notExamined: "null cell" };

/** How many leading folders all the paths share. */
function sharedDepth(rowCount: number, foldersOf: (row: number) => string[]): number {
  let shared: string[] | undefined;
  for (let row = 0; row < rowCount && shared?.length !== 0; row++) {
    const folders = foldersOf(row);
    shared ??= folders;
    const differs = shared.findIndex((name, level) => name !== folders[level]);
    if (differs >= 0) shared = shared.slice(0, differs);
  }
  return shared?.length ?? 0;
}

export async function cellSubjects(table: Table, signal?: AbortSignal): Promise<Subjects> {
  const cells = cellsOf(table);
  if (!cells) throw new BinaryFileError("This table has no binary column to check.");
  const pathColumn = findPathColumn(table.schema);
  const paths = pathColumn && (await table.vector(pathColumn, signal));
  const pathAt = (row: number): string => (paths ? plainPath(pathColumn, paths.at(row)) : "");
  const foldersAt = (row: number): string[] => pathAt(row).split("/").slice(0, -1);
  const depth = sharedDepth(table.rowCount, foldersAt);

  return {
    // A table may hold one path twice, so the row's number is part of its name.
    pathOf: (row) => (pathAt(row) ? `${pathAt(row)} (row ${row + 1})` : `row ${row + 1}`),
    foldersOf: (row) => foldersAt(row).slice(depth),
    async *inspect(rows, { signal, memory }) {
      for (const row of rows) {
        const inspection = memory?.recall(row);
        if (inspection) yield { row, inspection };
      }
      const unknown = keepRows(rows, (row) => !memory?.recall(row));
      for await (const batch of table.batches([cells], unknown, { signal })) {
        const values = batch.columns[0] as (Uint8Array | null)[];
        yield* mapOrdered(values.entries(), decoders.size * 2, async ([i, bytes]) => {
          const row = batch.rows[i];
          const inspection = bytes
            ? await inspect(fileOfBytes(bytes), nameOf(pathAt(row)), {
                withHash: true,
                examine,
                signal,
              })
            : NULL_CELL;
          memory?.keep(row, inspection);
          return { row, inspection };
        });
      }
    },
  };
}
