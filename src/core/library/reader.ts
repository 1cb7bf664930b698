import { tidyChoices, withOptions, type DatasetChoices, type Query } from "../base/query";
import { openSource } from "../engine/open";
import { ARCHIVE_OPTIONS, parseBoolean, unknownOptionWarnings } from "../scan/options";
import { parseFormat } from "../sources/load";
import { sameName } from "../table/types";
import { requireBoolean, requireText, requireTexts } from "./arguments";
import { DataFrame, type Cancellable } from "./dataFrame";

export type OptionValue = string | number | boolean;

interface Guessing {
  auto: boolean;
  formatGiven: boolean;
}

/** These methods can also be called as options of the same name. */
const CHOICES = [
  "layout",
  "nameLayout",
  "labels",
  "labelsKey",
  "sidecar",
  "leaveOut",
  "hub",
] as const;

/** Describes a read. Each call gives a new reader, so one can be shared. */
export class DataFrameReader {
  readonly #query: Query;
  readonly #guessing: Guessing;

  /** @internal */
  constructor(query: Query, guessing: Guessing = { auto: false, formatGiven: false }) {
    this.#query = query;
    this.#guessing = guessing;
  }

  #with(query: Partial<Query>, guessing: Partial<Guessing> = {}): DataFrameReader {
    return new DataFrameReader({ ...this.#query, ...query }, { ...this.#guessing, ...guessing });
  }

  #choosing(choices: DatasetChoices): DataFrameReader {
    return this.#with({ dataset: tidyChoices({ ...this.#query.dataset, ...choices }) });
  }

  #adding(name: "labels" | "sidecar" | "leaveOut", values: (string | string[])[]): DataFrameReader {
    const earlier = this.#query.dataset?.[name] ?? [];
    return this.#choosing({ [name]: [...earlier, ...requireTexts(name, values)] });
  }

  /** `binaryFile` (the default), `image`, `parquet` or `delta`. */
  format(name: string): DataFrameReader {
    return this.#with({ format: parseFormat(requireText("format", name)) }, { formatGiven: true });
  }

  /** One of Spark's reader options, or a session setting under its `spark.sql.` name. */
  option(name: string, value: OptionValue): DataFrameReader {
    const text = String(value);
    const choice = CHOICES.find((known) => sameName(known, name));
    if (choice) return this[choice](text);
    if (sameName(name, "archives")) return this.archives(parseBoolean(name, text));
    if (sameName(name, "auto")) return this.auto(parseBoolean(name, text));
    return this.#with({ options: withOptions(this.#query.options, { [name]: text }) });
  }

  options(options: Record<string, OptionValue>): DataFrameReader {
    return Object.entries(options).reduce(
      (reader, [name, value]) => reader.option(name, value),
      this.#with({}),
    );
  }

  /** Guesses the format, layout, label files and sidecars, as the panel does. What is given stands. */
  auto(on = true): DataFrameReader {
    return this.#with({}, { auto: requireBoolean("auto", on) });
  }

  /** Gives a row for each member of a zip or tar file, as Spark 4.3 can. */
  archives(on = true): DataFrameReader {
    return this.options(requireBoolean("archives", on) ? ARCHIVE_OPTIONS : { wholeFile: true });
  }

  /** Columns from the folder levels, such as `{split}/{label}`. A file takes the first pattern that matches. */
  layout(...patterns: (string | string[])[]): DataFrameReader {
    return this.#choosing({ layout: requireTexts("layout", patterns) });
  }

  /** Columns from the file's name without its extension, such as `{label}_*`. */
  nameLayout(pattern: string): DataFrameReader {
    return this.#choosing({ nameLayout: requireText("nameLayout", pattern) });
  }

  /** Adds the columns of label files: CSV, TSV, JSON, JSON Lines, Parquet or a plain list. */
  labels(...paths: (string | string[])[]): DataFrameReader {
    return this.#adding("labels", paths);
  }

  /** The column of the label files that names the files, where that is not evident. */
  labelsKey(column: string): DataFrameReader {
    return this.#choosing({ labelsKey: requireText("labelsKey", column) });
  }

  /** Adds a text column from the file with the same stem and this extension. */
  sidecar(...extensions: (string | string[])[]): DataFrameReader {
    return this.#adding("sidecar", extensions);
  }

  /** Globs for files that are not data, such as `README.md`. */
  leaveOut(...globs: (string | string[])[]): DataFrameReader {
    return this.#adding("leaveOut", globs);
  }

  /** Reads one config of a Hugging Face dataset in Parquet, with a `split` column and the names of its classes. */
  hub(config = "default"): DataFrameReader {
    const reader = this.#choosing({ hub: requireText("hub", config) });
    return this.#guessing.formatGiven ? reader : reader.format("parquet");
  }

  /** Runs the query on a cluster, such as `sc://host:15002`. Close the DataFrame when done. */
  remote(connection: string): DataFrameReader {
    return this.#with({ remote: connection });
  }

  /** Lists files, folders or globs. Content is read later, and only if it is selected. */
  async load(...args: (string | string[] | Cancellable)[]): Promise<DataFrame> {
    const paths = args.flat().filter((arg) => typeof arg === "string");
    const { signal } = args.flat().find((arg) => typeof arg === "object") ?? {};
    const query = { ...this.#query, paths };
    const onNote = (note: string): void => process.emitWarning(note, "BinaryFileWarning");
    signal?.throwIfAborted();
    if (query.remote === undefined) unknownOptionWarnings(query.options).forEach(onNote);
    const settings = { signal, onNote };
    if (!this.#guessing.auto)
      return new DataFrame(await openSource(query, settings), query, settings);
    const { openGuessed } = await import("../engine/auto");
    const guessed = await openGuessed(query, !this.#guessing.formatGiven, settings);
    return new DataFrame(guessed.source, guessed.query, settings);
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
