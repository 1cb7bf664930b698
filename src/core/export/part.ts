import { setImmediate as nextTurn } from "node:timers/promises";
import type { Compression } from "../base/query";
import {
  HUGGING_FACE_GROUP_ROWS,
  toHuggingFace,
  type HuggingFacePlan,
} from "../formats/huggingFace/plan";
import { createParquetWriter } from "../formats/parquet/writer";
import { UnreadableFile } from "../sources/contents";
import type { Sink } from "../storage/port/storage";
import { wholeColumn } from "../table/columns";
import { allRows, type Column, type ReadOptions, type Table } from "../table/table";
import type { Field, Value } from "../table/types";
import type { ExportSummary } from "./summary";

/** What goes into each file of an export. It is plain data, so that a thread can be given it. */
export interface Layout {
  /** To read. They become `fields` one for one, unless `huggingFace` says otherwise. */
  columns: Column[];
  fields: Field[];
  footer: Record<string, string>;
  compression: Compression;
  huggingFace?: HuggingFacePlan;
}

export interface WrittenPart {
  rows: number;
  size: number;
  skipped: ExportSummary["skipped"];
}

export interface PartOptions extends Pick<ReadOptions, "signal" | "skipUnreadable" | "onNote"> {
  /** Told how many more rows have been written. */
  onRows(count: number): void;
  /** Rows to copy first, when the file replaces one that is appended to. */
  earlier?: Table;
}

/** The one way in which rows reach a Parquet file, on this thread or another. */
export async function writePart(
  table: Table,
  rows: Uint32Array,
  layout: Layout,
  sink: Sink,
  options: PartOptions,
): Promise<WrittenPart> {
  const { signal, earlier } = options;
  const writer = createParquetWriter(sink, layout.fields, layout.compression, layout.footer);
  const part: WrittenPart = { rows: 0, size: 0, skipped: [] };
  const onSkipped = (path: string, cause: string): void => void part.skipped.push({ path, cause });

  async function writeGroups(columns: Value[][]): Promise<void> {
    if (!layout.huggingFace) await writer.write(columns);
    for (
      let start = 0;
      layout.huggingFace && start < columns[0].length;
      start += HUGGING_FACE_GROUP_ROWS
    ) {
      await writer.write(
        columns.map((values) => values.slice(start, start + HUGGING_FACE_GROUP_ROWS)),
      );
    }
  }

  try {
    const copying = { signal, streaming: true };
    for await (const { columns } of earlier?.batches(
      layout.fields.map(wholeColumn),
      allRows(earlier.rowCount),
      copying,
    ) ?? []) {
      await writeGroups(columns);
    }
    for await (const batch of table.batches(layout.columns, rows, {
      ...options,
      streaming: true,
      onSkipped,
    })) {
      try {
        await writeGroups(
          layout.huggingFace ? toHuggingFace(layout.huggingFace, batch.columns) : batch.columns,
        );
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
    return { ...part, size: await writer.end() };
  } catch (error) {
    sink.abandon();
    throw error;
  }
}
