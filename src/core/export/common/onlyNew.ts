// `--only-new`: which files a destination does not hold yet.
import { BinaryFileError } from "../../base/errors";
import type { Int } from "../../base/integers";
import { microsToMs } from "../../base/time/timestamps";
import { findColumn } from "../../table/columns";
import { allRows, keepRows, type Column, type Table } from "../../table/table";

const KEY_COLUMNS = ["path", "length", "modificationTime"];

export function keyColumns(schema: Table["schema"], owner: string): Column[] {
  const columns = KEY_COLUMNS.map((name) => findColumn({ schema }, name));
  if (
    columns.every((column) => column !== undefined) &&
    columns[2].type.kind.startsWith("timestamp")
  )
    return columns;
  throw new BinaryFileError(
    `Adding only new files needs the columns ${KEY_COLUMNS.join(", ")}, and ${owner} lacks some.`,
  );
}

async function forEachKey(
  table: Table,
  rows: Uint32Array,
  owner: string,
  signal: AbortSignal | undefined,
  use: (key: string, row: number) => void,
): Promise<void> {
  const columns = keyColumns(table.schema, owner);
  for await (const batch of table.batches(columns, rows, { signal, streaming: true })) {
    const [paths, lengths, times] = batch.columns as [(string | null)[], Int[], (Int | null)[]];
    paths.forEach((path, i) => {
      const key = [lengths[i], microsToMs(times[i] ?? 0), path?.replace(/^s3[an]:/, "s3:")];
      use(key.join(), batch.rows[i]);
    });
  }
}

/** The rows whose path, size and time are not in `existing`. No content is read from either side. */
export async function keepNewRows(
  table: Table,
  rows: Uint32Array,
  existing: Table,
  destination: string,
  signal?: AbortSignal,
): Promise<Uint32Array> {
  const present = new Set<string>();
  await forEachKey(existing, allRows(existing.rowCount), destination, signal, (key) =>
    present.add(key),
  );
  const isNew = new Uint8Array(table.rowCount);
  await forEachKey(table, rows, "the export", signal, (key, row) => {
    isNew[row] = Number(!present.has(key));
  });
  return keepRows(rows, (row) => isNew[row] === 1);
}
