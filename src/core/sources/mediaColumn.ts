// `_media`: what the headers of each row's file say. Each is read once, when it is first needed.
import { sparkPath } from "../base/locations";
import { RunnerLost } from "../base/threads/pool";
import { formatCount, plural } from "../base/words";
import { children, wholeColumn } from "../table/columns";
import { fileAt } from "../table/fileIndex";
import { withLazyColumn } from "../table/lazy";
import { MEDIA } from "../table/mediaField";
import {
  keepRows,
  type Column,
  type LazyColumn,
  type LoadOptions,
  type Table,
} from "../table/table";
import { sameName } from "../table/types";
import { concernsOneFile, skipOrThrow, unreadable, type ReadContext } from "./contents";
import { createFactsStore, type FactsStore } from "./factsStore";

export function factsProgress(done: number, total: number): { fraction: number; message: string } {
  return { fraction: done / total, message: `${formatCount(done)} of ${plural(total, "header")}` };
}

/** Where a Parquet or Delta table keeps files: `content`, a Hugging Face struct's `bytes`, or else its first binary column. */
export function cellsOf({ schema }: Table): Column | undefined {
  const columns = schema.map(wholeColumn);
  const binary = [
    ...columns.filter(({ name }) => name === "content"),
    ...columns.flatMap(children).filter(({ name }) => name === "bytes"),
    ...columns,
  ];
  return binary.find(({ type }) => type.kind === "binary");
}

function mediaColumn(table: Table, cells: Column | undefined, context: ReadContext): LazyColumn {
  let made: FactsStore | undefined;

  function store(): FactsStore {
    made ??= createFactsStore(table.rowCount);
    return made;
  }

  function takeFailure(row: number, error: Error, options: LoadOptions): void {
    const { path } = fileAt(table.files, table.fileOf?.(row) ?? row);
    if (error instanceof RunnerLost) {
      const subject = cells ? `Row ${formatCount(row + 1)}` : sparkPath(path);
      options.onNote?.(`${subject} has no facts: the decoder failed on it (${error.reason}).`);
      return store().set(row, {});
    }
    if (!concernsOneFile(path, error)) throw error;
    skipOrThrow(unreadable(path, error), context.options, options);
  }

  async function readRows(rows: Uint32Array, options: LoadOptions): Promise<void> {
    const { factsOfCells, factsOfFiles } = await import("./factsReading");
    // A failure also stops the batches that are under way.
    const ended = new AbortController();
    const signal = AbortSignal.any([ended.signal, ...(options.signal ? [options.signal] : [])]);
    const batches = cells
      ? factsOfCells(table, cells, rows.toSorted(), { ...options, signal })
      : factsOfFiles(table.files, rows, context.storages, signal);
    let done = 0;
    try {
      for await (const batch of batches) {
        for (const [i, result] of batch.results.entries()) {
          if (result instanceof Error) takeFailure(batch.rows[i], result, options);
          else store().set(batch.rows[i], result);
        }
        done += batch.rows.length;
        options.onLoaded?.(done, rows.length);
      }
    } finally {
      ended.abort();
    }
  }

  return {
    field: MEDIA,
    vector: (source) => store().vector(source[1]),
    async load(rows, options) {
      const { has } = store();
      const unread = keepRows(rows, (row) => !has(row));
      if (!unread.length) return rows;
      await readRows(unread, options);
      return keepRows(rows, has);
    },
  };
}

/** A table that has a column of that name keeps its own. */
export function withMedia<Loaded extends ReadContext & { table: Table }>(loaded: Loaded): Loaded {
  const { table } = loaded;
  if (table.schema.some(({ name }) => sameName(name, MEDIA.name))) return loaded;
  const cells = table.rowPerFile ? undefined : cellsOf(table);
  if (!table.rowPerFile && !cells) return loaded;
  return { ...loaded, table: withLazyColumn(table, mediaColumn(table, cells, loaded)) };
}
