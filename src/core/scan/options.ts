import { BinaryFileError } from "../base/errors";
import { holdsFileBytes, READ_FORMATS } from "../base/formats";
import type { Int } from "../base/integers";
import { optionValue, type Compression, type Query } from "../base/query";
import { byLikeness } from "../base/suggestions";
import { parseTimestamp } from "../base/time/timestamps";
import { resolveZone, type Zone } from "../base/time/zone";
import { sameName } from "../table/types";

export const SESSION_ZONE = "spark.sql.session.timeZone";
export const MAX_LENGTH = "spark.sql.sources.binaryFile.maxLength";
export const INFER_TYPES = "spark.sql.sources.partitionColumnTypeInference.enabled";
export const ARCHIVE_READER = "spark.sql.files.archive.reader.enabled";
/** Both are needed to read an archive's members. */
export const ARCHIVE_OPTIONS = { [ARCHIVE_READER]: "true", wholeFile: "false" };
const CODEC = "spark.sql.parquet.compression.codec";

/** Each is also a session setting: `spark.sql.parquet.datetimeRebaseModeInRead`. */
const REBASE_OPTIONS = ["datetimeRebaseMode", "int96RebaseMode"] as const;
const REBASE_MODES = ["CORRECTED", "LEGACY", "EXCEPTION"] as const;

export type RebaseMode = (typeof REBASE_MODES)[number];
/** Which calendar the early dates of a Parquet file are in, if it does not say. */
export type RebaseModes = Partial<Record<(typeof REBASE_OPTIONS)[number], RebaseMode>>;

/** These reader options are also session settings, under `spark.sql.files.`. */
const FILE_SETTINGS = ["ignoreInvalidPartitionPaths", "ignoreMissingFiles", "ignoreCorruptFiles"];

export const OPTION_NAMES = [
  "pathGlobFilter",
  "recursiveFileLookup",
  "basePath",
  "modifiedBefore",
  "modifiedAfter",
  "timeZone",
  "mimeType",
  "ignoredPathSegmentRegex",
  ...FILE_SETTINGS,
  "wholeFile",
  "archivePathFilter",
  "dropInvalid",
  "mergeSchema",
  ...REBASE_OPTIONS,
  "versionAsOf",
  "timestampAsOf",
  "anonymous",
  "requesterPays",
  SESSION_ZONE,
  INFER_TYPES,
  MAX_LENGTH,
  ARCHIVE_READER,
  CODEC,
  ...REBASE_OPTIONS.map(rebaseSetting),
  ...FILE_SETTINGS.map((name) => `spark.sql.files.${name}`),
];

/** A query's options, checked and with their defaults. */
export interface ReaderOptions extends RebaseModes {
  pathGlobFilter?: string;
  recursiveFileLookup: boolean;
  basePath?: string;
  /** Microseconds. */
  modifiedBefore?: Int;
  modifiedAfter?: Int;
  /** For partition values. */
  readerZone: Zone;
  sessionZone: Zone;
  mimeType?: string;
  ignoredPathSegmentRegex?: string;
  ignoreInvalidPartitionPaths: boolean;
  ignoreMissingFiles: boolean;
  ignoreCorruptFiles: boolean;
  /** An archive gives a row for each member. */
  archives: boolean;
  archivePathFilter?: string;
  dropInvalid: boolean;
  mergeSchema: boolean;
  versionAsOf?: number;
  /** As typed. It is a time in the session's zone. */
  timestampAsOf?: string;
  anonymous: boolean;
  requesterPays: boolean;
  inferTypes: boolean;
  maxLength: number;
  compression?: Compression;
}

function invalid(name: string, value: string, expected: string): BinaryFileError {
  return new BinaryFileError(`The option ${name} cannot be "${value}". Use ${expected}.`);
}

export function parseBoolean(name: string, value: string): boolean {
  if (!/^(true|false)$/i.test(value)) throw invalid(name, value, "true or false");
  return value.toLowerCase() === "true";
}

export function parseCompression(name: string, value: string): Compression {
  const codec = value.toLowerCase();
  if (codec === "none" || codec === "uncompressed") return "none";
  if (codec === "snappy" || codec === "gzip") return codec;
  throw invalid(name, value, "none, snappy or gzip");
}

function rebaseSetting(option: string): string {
  return `spark.sql.parquet.${option}InRead`;
}

function parseRebaseMode(name: string, value: string): RebaseMode {
  const mode = REBASE_MODES.find((each) => sameName(each, value));
  if (!mode) throw invalid(name, value, "CORRECTED, LEGACY or EXCEPTION");
  return mode;
}

function parseWholeNumber(name: string, value: string): number {
  if (!/^\s*\+?\d+\s*$/.test(value)) throw invalid(name, value, "a whole number");
  return Number(value);
}

export function resolveOptions(options: Query["options"]): ReaderOptions {
  const text = (name: string): string | undefined => optionValue(options, name);
  const read = <Result>(
    name: string,
    parse: (name: string, value: string) => Result,
  ): Result | undefined => {
    const value = text(name);
    return value === undefined ? undefined : parse(name, value);
  };
  const flag = (name: string): boolean => read(name, parseBoolean) ?? false;
  const fileFlag = (name: string): boolean =>
    read(name, parseBoolean) ?? flag(`spark.sql.files.${name}`);
  const rebaseMode = (name: string): RebaseMode | undefined =>
    read(name, parseRebaseMode) ?? read(rebaseSetting(name), parseRebaseMode);
  const readerZone = resolveZone(text("timeZone") ?? text(SESSION_ZONE));
  const parseTime = (name: string, value: string): Int => {
    const micros = parseTimestamp(value, readerZone);
    if (micros === undefined) throw invalid(name, value, "a time such as 2024-06-15T10:00:00");
    return micros;
  };
  return {
    pathGlobFilter: text("pathGlobFilter"),
    recursiveFileLookup: flag("recursiveFileLookup"),
    basePath: text("basePath"),
    modifiedBefore: read("modifiedBefore", parseTime),
    modifiedAfter: read("modifiedAfter", parseTime),
    readerZone,
    sessionZone: resolveZone(text(SESSION_ZONE)),
    mimeType: text("mimeType"),
    ignoredPathSegmentRegex: text("ignoredPathSegmentRegex"),
    ignoreInvalidPartitionPaths: fileFlag("ignoreInvalidPartitionPaths"),
    ignoreMissingFiles: fileFlag("ignoreMissingFiles"),
    ignoreCorruptFiles: fileFlag("ignoreCorruptFiles"),
    archives: flag(ARCHIVE_READER) && read("wholeFile", parseBoolean) === false,
    archivePathFilter: text("archivePathFilter"),
    dropInvalid: flag("dropInvalid"),
    mergeSchema: flag("mergeSchema"),
    datetimeRebaseMode: rebaseMode("datetimeRebaseMode"),
    int96RebaseMode: rebaseMode("int96RebaseMode"),
    versionAsOf: read("versionAsOf", parseWholeNumber),
    timestampAsOf: text("timestampAsOf"),
    anonymous: flag("anonymous"),
    requesterPays: flag("requesterPays"),
    inferTypes: read(INFER_TYPES, parseBoolean) ?? true,
    maxLength: Math.min(read(MAX_LENGTH, parseWholeNumber) ?? Infinity, 2 ** 31 - 1),
    compression: read(CODEC, parseCompression),
  };
}

/** Without the options that the query's format does not have. */
export function optionsOf(query: Query): ReaderOptions {
  const options = resolveOptions(query.options);
  options.dropInvalid &&= READ_FORMATS[query.format].decodes;
  options.archives &&= holdsFileBytes(query.format);
  return options;
}

export function knownOptionName(name: string): string | undefined {
  return OPTION_NAMES.find((known) => sameName(known, name));
}

/** Spark ignores these without a word. */
export function unknownOptionWarnings(options: Query["options"]): string[] {
  return Object.keys(options)
    .filter((name) => !knownOptionName(name))
    .map(
      (name) =>
        `The option "${name}" is unknown and was ignored. Did you mean ${byLikeness(name, OPTION_NAMES)[0]}?`,
    );
}
