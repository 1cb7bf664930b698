import { withOptions, type Query } from "../base/query";
import { openSource } from "../engine/open";
import { unknownOptionWarnings } from "../scan/options";
import { parseFormat } from "../sources/load";
import { DataFrame, type Cancellable } from "./dataFrame";

export type OptionValue = string | number | boolean;

/** Describes a read. Each call gives a new reader, so one can be shared. */
export class DataFrameReader {
  readonly #query: Query;

  /** @internal */
  constructor(query: Query) {
    this.#query = query;
  }

  /** `binaryFile` (the default), `image`, `parquet` or `delta`. */
  format(name: string): DataFrameReader {
    return new DataFrameReader({ ...this.#query, format: parseFormat(name) });
  }

  /** One of Spark's reader options, or a session setting under its `spark.sql.` name. */
  option(name: string, value: OptionValue): DataFrameReader {
    return this.options({ [name]: value });
  }

  options(options: Record<string, OptionValue>): DataFrameReader {
    const texts = Object.fromEntries(
      Object.entries(options).map(([name, value]) => [name, String(value)]),
    );
    return new DataFrameReader({
      ...this.#query,
      options: withOptions(this.#query.options, texts),
    });
  }

  /** Runs the query on a cluster, such as `sc://host:15002`. Close the DataFrame when done. */
  remote(connection: string): DataFrameReader {
    return new DataFrameReader({ ...this.#query, remote: connection });
  }

  /** Lists files, folders or globs. Content is read later, and only if it is selected. */
  async load(...args: (string | string[] | Cancellable)[]): Promise<DataFrame> {
    const paths = args.flat().filter((arg) => typeof arg === "string");
    const { signal } = args.flat().find((arg) => typeof arg === "object") ?? {};
    const query = { ...this.#query, paths };
    const onNote = (note: string): void => process.emitWarning(note, "BinaryFileWarning");
    signal?.throwIfAborted();
    if (query.remote === undefined) unknownOptionWarnings(query.options).forEach(onNote);
    return new DataFrame(await openSource(query, { signal, onNote }), query, { signal, onNote });
  }

  /** Short for `format("binaryFile").load(...)`. */
  binary(...args: Parameters<DataFrameReader["load"]>): Promise<DataFrame> {
    return this.format("binaryFile").load(...args);
  }
}

export const read: DataFrameReader = new DataFrameReader({
  paths: [],
  format: "binaryFile",
  options: {},
});
