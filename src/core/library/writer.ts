import { BinaryFileError } from "../base/errors";
import type { ExportTarget } from "../base/query";
import type { ExportOptions, ExportSummary } from "../export/summary";
import { parseExportFormat, parseSaveMode } from "../export/target";
import { parseBoolean, parseCompression } from "../scan/options";
import { sameName } from "../table/types";

export type SaveOptions = Pick<ExportOptions, "signal" | "onProgress">;
type Save = (target: ExportTarget, options?: SaveOptions) => Promise<ExportSummary>;

const FLAGS = [
  "skipUnreadable",
  "withoutProblems",
  "near",
  "onlyNew",
  "overwriteSchema",
  "labelFromFolder",
  "relativePaths",
] as const;

/** Describes an export. Mistakes in it are reported by `save`. */
export class DataFrameWriter {
  readonly #save: Save;
  readonly #options: [string, string][] = [];
  #format = "parquet";
  #mode = "error";
  #partitionBy: string[] = [];

  /** @internal */
  constructor(save: Save) {
    this.#save = save;
  }

  /** `parquet` (the default), `delta` or `huggingface`. */
  format(name: string): this {
    this.#format = name;
    return this;
  }

  /** `error` (the default), `append`, `overwrite` or `ignore`. */
  mode(name: string): this {
    this.#mode = name;
    return this;
  }

  partitionBy(...columns: (string | string[])[]): this {
    this.#partitionBy = columns.flat();
    return this;
  }

  /** `compression`, `skipUnreadable`, `withoutProblems`, `near`, `onlyNew`, `overwriteSchema`, `relativePaths`, `labelFromFolder` or `classColumn`. */
  option(name: string, value: string | boolean): this {
    this.#options.push([name, String(value)]);
    return this;
  }

  async save(path: string, options?: SaveOptions): Promise<ExportSummary> {
    const target: ExportTarget = {
      path,
      format: parseExportFormat(this.#format),
      mode: parseSaveMode(this.#mode),
      partitionBy: this.#partitionBy,
    };
    for (const [name, value] of this.#options) {
      const flag = FLAGS.find((known) => sameName(known, name));
      if (flag) target[flag] = parseBoolean(flag, value);
      else if (sameName(name, "compression")) target.compression = parseCompression(name, value);
      else if (sameName(name, "classColumn")) target.classColumn = value;
      else
        throw new BinaryFileError(
          `An export has no option "${name}". It has compression, classColumn, ${FLAGS.join(", ")}.`,
        );
    }
    return this.#save(target, options);
  }

  /** Short for `format("parquet").save(...)`. */
  parquet(path: string, options?: SaveOptions): Promise<ExportSummary> {
    return this.format("parquet").save(path, options);
  }
}
