// The library. Everything here is public, and stays compatible.
export { BinaryFileError } from "../base/errors";
export type { ExportProgress, ExportSummary } from "../export/summary";
export type { Cancellable, CheckOptions, DataFrame, MediaFacts, Row } from "./dataFrame";
export { read, type DataFrameReader, type OptionValue } from "./reader";
export type { DataFrameWriter, SaveOptions } from "./writer";
export type { Finding, Problem } from "../check/findings";
export type { Comparison, Language } from "../base/query";
export type { Reason, SkippedFile } from "../scan/reasons";
export type { DataType, Field } from "../table/types";
export type { DatasetChoices } from "../base/query";
export type { LabelGap } from "../dataset/gaps";
