// Partitions of a Parquet or Delta source share its row groups. Writing one after another would decode
// the whole source for each, so many are written in one pass.
import { setImmediate as nextTurn } from "node:timers/promises";
import { createParquetWriter } from "../../formats/parquet/writer";
import type { Sink } from "../../storage/port/storage";
import { bytesIn, type Table } from "../../table/table";
import { isNumberList, type Value } from "../../table/types";
import {
  valuesToWrite,
  writeGroups,
  type PartLayout,
  type PartOptions,
  type WrittenPart,
} from "./part";

/** Rows wait until there are this many bytes of them, and then each part gets a row group. */
const WAITING_BYTES = 48 << 20;

/** A view would keep its whole row group in memory. */
function copied(value: Value): Value {
  if (Array.isArray(value)) return value.map(copied);
  if (isNumberList(value)) return value.slice();
  return value instanceof Uint8Array ? new Uint8Array(value) : value;
}

/** The caller abandons the sinks on failure. */
export async function writeInterleaved(
  table: Table,
  parts: { rows: Uint32Array; sink: Sink }[],
  layout: PartLayout,
  { signal, onRows, convert, skipUnreadable }: PartOptions,
): Promise<WrittenPart[]> {
  const writers = parts.map(({ sink }) =>
    createParquetWriter(sink, layout.fields, layout.compression, layout.footer),
  );
  const waiting = parts.map(() => layout.fields.map((): Value[] => []));
  const rows = new Uint32Array(parts.reduce((sum, part) => sum + part.rows.length, 0));
  const partOf = new Uint16Array(table.rowCount);
  let start = 0;
  for (const [i, part] of parts.entries()) {
    rows.set(part.rows, start);
    start += part.rows.length;
    for (const row of part.rows) partOf[row] = i;
  }
  rows.sort();

  let bytes = 0;
  async function flush(): Promise<void> {
    for (const [i, columns] of waiting.entries())
      if (columns[0].length)
        await writeGroups(
          writers[i],
          columns.map((values) => values.splice(0)),
          layout.groupRows,
        );
    bytes = 0;
  }

  const counts = parts.map(() => 0);
  const skipped: WrittenPart["skipped"] = [];
  function onSkipped(path: string, cause: string): void {
    skipped.push({ path, cause });
  }
  const reading = { signal, skipUnreadable, onSkipped, streaming: true };
  for await (const batch of table.batches(layout.columns, rows, reading)) {
    for (let i = 0; i < batch.rows.length; i++) counts[partOf[batch.rows[i]]]++;
    valuesToWrite(layout, batch.columns, convert).forEach((values, column) =>
      values.forEach((value, i) => {
        waiting[partOf[batch.rows[i]]][column].push(copied(value));
        bytes += bytesIn(value);
      }),
    );
    if (bytes > WAITING_BYTES) await flush();
    onRows(batch.rows.length);
    await nextTurn();
  }
  await flush();
  const written: WrittenPart[] = [];
  for (const [i, writer] of writers.entries())
    written.push({
      rows: counts[i],
      size: await writer.end(),
      summaries: writer.summaries(),
      skipped: i ? [] : skipped,
    });
  return written;
}
