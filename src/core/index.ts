// The library. Everything here is public, and stays compatible.
export { BinaryFileError } from "./errors";
export type { ExportProgress, ExportSummary } from "./export/summary";
export type { Cancellable, DataFrame, Row } from "./library/dataFrame";
export { read, type DataFrameReader, type OptionValue } from "./library/reader";
export type { DataFrameWriter, SaveOptions } from "./library/writer";
export type { Finding, Problem } from "./media/findings";
export type { Comparison, Language } from "./query";
export type { Reason, SkippedFile } from "./scan/reasons";
export type { DataType, Field } from "./table/types";
