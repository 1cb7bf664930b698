import { BinaryFileError } from "../base/errors";
import {
  COMPARISONS,
  type ColumnFilter,
  type Comparison,
  type DatasetChoices,
  type Language,
  type Query,
} from "../base/query";
import type { Finding } from "../check/findings";
import { describeNotExamined } from "../check/words";
import { labelGaps, type LabelGap } from "../dataset/gaps";
import { requireLocal, showText, withLimit, type Source } from "../engine/source";
import type { SkippedFile } from "../scan/reasons";
import { describeSkipped, skippedEntries } from "../scan/skipped";
import { findColumn, quoteColumnName, resolveColumn, selectColumns } from "../table/columns";
import { parseCondition } from "../table/conditions";
import { asJob, asJobSteps } from "../storage/port/waiting";
import { filterRows } from "../table/filter";
import { plainObject } from "../table/plain";
import { rowsOf, type Column, type ReadOptions } from "../table/table";
import { formatSchema } from "../table/text";
import type { Field } from "../table/types";
import { DataFrameWriter } from "./writer";

export interface Cancellable {
  signal?: AbortSignal;
}

export interface CheckOptions extends Cancellable {
  /** Also finds pictures that are nearly the same. */
  near?: boolean;
}

/** A row by column name. Times are Dates, content is a Uint8Array, and a long is a bigint only past 2^53. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- The columns are known only once the folders are read.
export type Row = Record<string, any>;

/** The hidden column `_media`. What does not apply, or cannot be read, is null. */
export interface MediaFacts {
  /** A MIME type. */
  type: string | null;
  /** Upright, in pixels. */
  width: number | null;
  height: number | null;
  channels: number | null;
  /** In seconds. */
  duration: number | null;
  sampleRate: number | null;
  pages: number | null;
}

function refuseBadCount(name: string, count: number): void {
  if (!Number.isSafeInteger(count) || count < 0)
    throw new BinaryFileError(`${name} must be a whole number, not ${count}.`);
}

/** A table. It never changes: `select`, `where` and `limit` give new ones. */
export class DataFrame implements AsyncIterable<Row> {
  readonly #source: Source;
  readonly #query: Query;
  readonly #defaults: ReadOptions;
  readonly #columns: Column[];

  /** @internal */
  constructor(source: Source, query: Query, defaults: ReadOptions) {
    this.#source = source;
    this.#query = query;
    this.#defaults = defaults;
    this.#columns = selectColumns(source, query.select);
  }

  #with(query: Partial<Query>): DataFrame {
    return new DataFrame(this.#source, { ...this.#query, ...query }, this.#defaults);
  }

  #reading({ signal = this.#defaults.signal }: Cancellable = {}): ReadOptions {
    signal?.throwIfAborted();
    return { ...this.#defaults, signal };
  }

  /** A column of this table, under its name in the loaded one. */
  #loadedName({ source: [top, ...rest] }: Column): string {
    const selected = this.#columns.find(({ name }) => name === top);
    return quoteColumnName([...(selected?.source ?? [top]), ...rest]);
  }

  get schema(): Field[] {
    return this.#columns.map(({ name, type, nullable, metadata }) => ({
      name,
      type,
      nullable,
      ...(metadata && { metadata }),
    }));
  }

  /** The layout, label files and sidecars that it was read with, given or guessed. */
  get choices(): DatasetChoices {
    return structuredClone(this.#query.dataset ?? {});
  }

  get columns(): string[] {
    return this.#columns.map(({ name }) => name);
  }

  /** Names may be nested (`image.width`), `*`, or the hidden `_metadata` and `_media`. */
  select(...names: (string | string[])[]): DataFrame {
    if (!this.#query.select) return this.#with({ select: names.flat() });
    const columns = selectColumns(
      { schema: this.#columns, hidden: this.#source.hidden },
      names.flat(),
    );
    return this.#with({ select: columns.map((column) => this.#loadedName(column)) });
  }

  /** `where("label=cat")` or `where("length", ">", 1000)`, compared in the column's type. */
  where(condition: string): DataFrame;
  where(
    column: string,
    op: Comparison,
    value: string | number | bigint | boolean | Date,
  ): DataFrame;
  where(
    column: string,
    op?: Comparison,
    value?: string | number | bigint | boolean | Date,
  ): DataFrame {
    if (op !== undefined && !COMPARISONS.includes(op))
      throw new BinaryFileError(`"${op}" is not one of ${COMPARISONS.join(" ")}.`);
    const filter: ColumnFilter = op
      ? {
          kind: "compare",
          column,
          op,
          value: value instanceof Date ? value.toISOString() : String(value),
        }
      : parseCondition(column);
    // As in Spark, a filter may also name a column that was not selected.
    const selected = findColumn({ schema: this.#columns }, filter.column);
    const name = selected
      ? this.#loadedName(selected)
      : quoteColumnName(resolveColumn(this.#source, filter.column).source);
    return this.#with({ where: [...(this.#query.where ?? []), { ...filter, column: name }] });
  }

  limit(count: number): DataFrame {
    refuseBadCount("A limit", count);
    return this.#with(withLimit(this.#query, count));
  }

  async count(options?: Cancellable): Promise<number> {
    const reading = this.#reading(options);
    return asJob(reading.signal, () => this.#source.count(this.#query, reading));
  }

  /** The rows one by one. Only a few megabytes of content are read ahead. */
  async *rows(options?: Cancellable): AsyncGenerator<Row> {
    const reading = this.#reading(options);
    const batches = asJobSteps(reading.signal, this.#source.batches(this.#query, reading));
    for await (const values of rowsOf(batches)) {
      reading.signal?.throwIfAborted();
      yield plainObject(this.#columns, values);
    }
  }

  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return this.rows();
  }

  async collect(options?: Cancellable): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const row of this.rows(options)) rows.push(row);
    return rows;
  }

  printSchema(): void {
    console.log(formatSchema(this.#columns));
  }

  /** Prints what Spark's `show` prints. `show(false)` keeps whole cells. */
  async show(rows: number | boolean = 20, truncate: number | boolean = true): Promise<void> {
    if (typeof rows === "boolean") return this.show(20, rows);
    const width = typeof truncate === "boolean" ? Number(truncate) * 20 : truncate;
    refuseBadCount("The number of rows", rows);
    refuseBadCount("The width of a cell", width);
    console.log(await showText(this.#source, this.#query, rows, width, this.#reading()));
  }

  /** The files that gave no row, and why. */
  explain(): SkippedFile[] {
    const { scan } = requireLocal(this.#source, "explain");
    return scan ? Array.from(skippedEntries(scan), (entry) => describeSkipped(scan, entry)) : [];
  }

  /** The lines of label files that name no file, and the files that have no line. */
  explainLabels(): LabelGap[] {
    const { table, dataset } = requireLocal(this.#source, "explain");
    return labelGaps(table.files, dataset?.joins ?? []).flatMap((group) => [...group.gaps()]);
  }

  /** Damaged, missing and duplicate files. A warning says which kinds could not be examined. */
  async check(options?: CheckOptions): Promise<Finding[]> {
    const loaded = requireLocal(this.#source, "check");
    const reading = this.#reading(options);
    const { checkRows } = await import("../check/check");
    const { signal } = reading;
    const { findings, notExamined } = await asJob(signal, async () => {
      const rows = await filterRows(loaded.table, this.#query.where, reading);
      return checkRows(loaded, rows, { signal, near: options?.near });
    });
    const note = describeNotExamined(notExamined);
    if (note) reading.onNote?.(note);
    return findings.map(({ finding }) => finding);
  }

  /** Spark code that gives the same rows. */
  async code(language: Language): Promise<string> {
    return (await import("../spark/code/code")).sparkCode(this.#query, language, this.#source);
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter((target, options) => {
      const writing = { ...this.#reading(options), onProgress: options?.onProgress };
      return asJob(writing.signal, () => this.#source.export(this.#query, target, writing));
    });
  }

  /** Releases a cluster's session. A local table holds nothing open. */
  close(): Promise<void> {
    return this.#source.close();
  }
}
