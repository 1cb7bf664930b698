// One part file: what goes into it, and how it is written.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Compression } from "../../base/query";
import type { LeafSummary } from "../../formats/parquet/leafSummary";
import { createParquetWriter } from "../../formats/parquet/writer";
import { UnreadableFile } from "../../sources/contents";
import type { Sink } from "../../storage/port/storage";
import { wholeColumn } from "../../table/columns";
import { allRows, type ReadOptions, type Table } from "../../table/table";
import type { Field, Value } from "../../table/types";
import { relativeValues, type ExportColumn } from "./relativePaths";

/** What goes into each file of an export. It is plain data, so that a thread can be given it. */
export interface PartLayout {
  /** To read. They become `fields` one for one, unless there is a `conversion`. */
  columns: ExportColumn[];
  fields: Field[];
  footer: Record<string, string>;
  compression: Compression;
  /** The most rows in a row group, where that is less than a batch. */
  groupRows?: number;
  /** Given to the destination's `convert`, with each batch. */
  conversion?: unknown;
}

/** From the values of a layout's `columns` to those of its `fields`. */
export type Convert = (conversion: unknown, columns: Value[][]) => Value[][];

export interface WrittenPart {
  rows: number;
  size: number;
  summaries: LeafSummary[];
  skipped: { path: string; cause: string }[];
}

export interface PartOptions extends Pick<ReadOptions, "signal" | "skipUnreadable" | "onNote"> {
  /** Told how many more rows have been written. */
  onRows(count: number): void;
  /** Rows to copy first, when the file replaces one that is appended to. */
  earlier?: Table;
  convert?: Convert;
}

type Writer = ReturnType<typeof createParquetWriter>;

/** From a batch of the layout's `columns` to the values of its `fields`. */
export function valuesToWrite(layout: PartLayout, read: Value[][], convert?: Convert): Value[][] {
  const values = layout.columns.map((column, i) => relativeValues(column, read[i]));
  return convert ? convert(layout.conversion, values) : values;
}

export async function writeGroups(
  writer: Writer,
  columns: Value[][],
  groupRows?: number,
): Promise<void> {
  if (!groupRows) return writer.write(columns);
  for (let start = 0; start < columns[0].length; start += groupRows) {
    await writer.write(columns.map((values) => values.slice(start, start + groupRows)));
  }
}

async function copyRows(
  from: Table,
  writer: Writer,
  layout: PartLayout,
  signal?: AbortSignal,
): Promise<void> {
  const columns = layout.fields.map(wholeColumn);
  const batches = from.batches(columns, allRows(from.rowCount), { signal, streaming: true });
  for await (const batch of batches) await writeGroups(writer, batch.columns, layout.groupRows);
}

/** The one way in which rows reach a Parquet file, on this thread or another. */
export async function writePart(
  table: Table,
  rows: Uint32Array,
  layout: PartLayout,
  sink: Sink,
  options: PartOptions,
): Promise<WrittenPart> {
  const { signal, earlier, convert } = options;
  const writer = createParquetWriter(sink, layout.fields, layout.compression, layout.footer);
  const part: Pick<WrittenPart, "rows" | "skipped"> = { rows: 0, skipped: [] };
  function onSkipped(path: string, cause: string): void {
    part.skipped.push({ path, cause });
  }

  try {
    if (earlier) await copyRows(earlier, writer, layout, signal);
    const batches = table.batches(layout.columns, rows, { ...options, streaming: true, onSkipped });
    for await (const batch of batches) {
      try {
        const values = valuesToWrite(layout, batch.columns, convert);
        await writeGroups(writer, values, layout.groupRows);
        part.rows += batch.rows.length;
      } catch (error) {
        if (!(error instanceof UnreadableFile && options.skipUnreadable)) throw error;
        onSkipped(error.path, error.why);
      }
      options.onRows(batch.rows.length);
      // Local reads and writes never wait, which would keep a cancellation from being heard.
      await nextTurn();
    }
    signal?.throwIfAborted();
    return { ...part, size: await writer.end(), summaries: writer.summaries() };
  } catch (error) {
    sink.abandon();
    throw error;
  }
}
