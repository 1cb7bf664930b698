// An export's format and mode, as users type them.
import { BinaryFileError } from "../base/errors";
import { EXPORT_FORMATS, type ExportFormat } from "../base/formats";
import { SAVE_MODES, type ExportTarget, type Query, type SaveMode } from "../base/query";
import { sameName } from "../table/types";

export function isReadOnlyFormat(name: string): boolean {
  return sameName(name, "binaryFile") || sameName(name, "image");
}

export function parseExportFormat(name: string): ExportFormat {
  const format = EXPORT_FORMATS.find((known) => sameName(known, name));
  if (format) return format;
  if (isReadOnlyFormat(name))
    throw new BinaryFileError(
      `As in Spark, ${name} can be read but not written. Export to Parquet or Delta instead.`,
    );
  throw new BinaryFileError(
    `There is no export format "${name}". Use ${EXPORT_FORMATS.join(", ")}.`,
  );
}

export function parseSaveMode(name: string): SaveMode {
  const mode = /^(errorifexists|default)$/i.test(name)
    ? "error"
    : SAVE_MODES.find((known) => sameName(known, name));
  if (!mode)
    throw new BinaryFileError(
      `There is no save mode "${name}". Use ${SAVE_MODES.join(", ")}.`,
      "INVALID_SAVE_MODE",
    );
  return mode;
}

/** Ignoring these, as other unknown options are, would delete the rows that they were meant to keep. */
export function refusePartialOverwrite({ mode }: ExportTarget, options: Query["options"]): void {
  const partial = Object.entries(options).find((option) =>
    /partitionOverwriteMode=dynamic$|^replaceWhere=/i.test(option.join("=")),
  );
  if (partial && mode === "overwrite")
    throw new BinaryFileError(
      `The option ${partial[0]} is not implemented: an overwrite replaces the whole destination.`,
    );
}
