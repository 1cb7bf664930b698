// The flags that every command has, and the query that they make.
import { InvalidArgumentError, type Command } from "commander";
import { BinaryFileError } from "../core/base/errors";
import { FORMATS, READ_FORMATS, type Format } from "../core/base/formats";
import { translateGlob } from "../core/base/glob";
import { isClusterPath, sparkPath, toLocation } from "../core/base/locations";
import {
  tidyChoices,
  withOptions,
  type DatasetChoices,
  type Filter,
  type Query,
} from "../core/base/query";
import { parseFolderPattern, parseNamePattern } from "../core/dataset/patterns";
import { parseSidecar } from "../core/dataset/sidecars";
import { ARCHIVE_OPTIONS } from "../core/scan/options";
import { parseFormat } from "../core/sources/load";
import { diskSpelling } from "../core/storage/local/spelling";
import { parseCondition } from "../core/table/conditions";

export interface QueryFlags extends DatasetChoices {
  format?: Format;
  auto?: boolean;
  option?: [string, string][];
  glob?: string;
  recursive?: boolean;
  archives?: boolean;
  select?: string[];
  where?: Filter[];
  search?: string;
  folder?: string[];
  extension?: string[];
  limit?: number;
  remote?: string;
}

/** Makes a parser's refusal a usage error. */
export function usage<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof BinaryFileError ? new InvalidArgumentError(error.reason) : error;
    }
  };
}

function repeatable<Item>(
  parse: (text: string) => Item[],
): (text: string, earlier?: Item[]) => Item[] {
  return (text, earlier = []) => [...earlier, ...usage(parse)(text)];
}

/** Keeps the text, once the parser has accepted it. */
function checked(parse: (text: string) => unknown): (text: string) => string[] {
  return (text) => {
    parse(text);
    return [text];
  };
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text.trim())) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

/** A comma inside backticks belongs to the name. */
export const nameList = repeatable((text) => {
  const names = (text.match(/(?:`[^`]*`|[^,])+/g) ?? []).map((name) => name.trim()).filter(Boolean);
  if (!names.length) throw new InvalidArgumentError("Name at least one column.");
  return names;
});

/** By itself, an empty text means no extension. */
function extensionList(text: string): string[] {
  const extensions = text.split(",").map((each) =>
    each
      .trim()
      .replace(/^\*?\./, "")
      .toLowerCase(),
  );
  return extensions.length > 1 ? extensions.filter(Boolean) : extensions;
}

function keyValue(text: string): [string, string][] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Write KEY=VALUE, such as pathGlobFilter=*.png.");
  return [[text.slice(0, equals).trim(), text.slice(equals + 1)]];
}

export function addQueryFlags(command: Command): Command {
  return command
    .argument("<path...>", "files, folders or globs, local or on S3; quote a glob")
    .optionsGroup("Reading:")
    .option(
      "--auto",
      "guess the format, layout, label files and sidecars, and print the flags chosen",
    )
    .option(
      "--format <name>",
      `what to read: ${FORMATS.join(", ")} (default: binaryFile)`,
      usage(parseFormat),
    )
    .option(
      "--option <key=value>",
      "a Spark reader option or spark.sql.* setting; repeatable",
      repeatable(keyValue),
    )
    .option("--glob <pattern>", "only files whose name matches (pathGlobFilter)")
    .option("--recursive", "read every subfolder, without partition columns (recursiveFileLookup)")
    .option("--archives", "a row for each member of a zip or tar file")
    .option(
      "--leave-out <glob>",
      "files that are not data, such as README.md or '*.xml'; repeatable",
      repeatable(checked(translateGlob)),
    )
    .option("--remote <sc://host:port>", "run on a cluster, through Spark Connect")
    .optionsGroup("Adding columns:")
    .option(
      "--layout <pattern>",
      "columns from the folder levels, such as '{split}/{label}'; reads subfolders; repeatable",
      repeatable(checked(parseFolderPattern)),
    )
    .option(
      "--name-layout <pattern>",
      "columns from the file's name, such as '{label}_*'",
      usage((text) => checked(parseNamePattern)(text)[0]),
    )
    .option(
      "--labels <file>",
      "the columns of a label file: CSV, TSV, JSON, JSON Lines, Parquet or a plain list; repeatable",
      repeatable((text) => [text]),
    )
    .option("--labels-key <column>", "the column that names the files, where that is not evident")
    .option(
      "--sidecar <txt>",
      "a column from the file with the same stem and this extension; repeatable",
      repeatable((text) => text.split(",").map(parseSidecar)),
    )
    .option(
      "--hub <config>",
      "one config of a Hugging Face dataset, such as default, with split and class names",
    )
    .optionsGroup("Choosing rows and columns:")
    .option(
      "--select <a,b.c>",
      "the columns to keep; *,_media adds media facts, such as width and duration",
      nameList,
    )
    .option(
      "--where <condition>",
      `COLUMN OP VALUE with = != < <= > >=, or COLUMN in ["a","b"]; repeatable`,
      repeatable((text) => [parseCondition(text)]),
    )
    .option("--search <text>", "names that hold the text or match it as a glob, in any case")
    .option(
      "--folder <path>",
      "files directly in this folder; repeatable",
      repeatable((text) => [text]),
    )
    .option(
      "--extension <jpg,png>",
      "files with one of these extensions, in any case; repeatable",
      repeatable(extensionList),
    )
    .option("--limit <n>", "only the first rows", wholeNumber);
}

/** A query, and how much of it is left to guess. */
export interface AskedQuery extends Query {
  auto?: { detectFormat: boolean };
}

/** The folder as `path` spells it. A table may also hold it as it was typed, or with VS Code's small drive letter. */
function folderValues(
  text: string,
  { format = "binaryFile", auto, hub, remote }: QueryFlags,
): string[] {
  if (!text || isClusterPath(text)) return [text.replace(/\/$/, "")];
  const typed = toLocation(text);
  const spellings = [remote ? typed : diskSpelling(typed)];
  if (auto || hub || !READ_FORMATS[format].rowPerFile) {
    spellings.push(typed);
    spellings.push(
      ...spellings.map((each) => each.replace(/^[A-Z]:/, (drive) => drive.toLowerCase())),
    );
  }
  return [...new Set(spellings)].map((location) => sparkPath(location).replace(/\/$/, ""));
}

export function toQuery(paths: string[], flags: QueryFlags): AskedQuery {
  const { layout, nameLayout, labels, labelsKey, sidecar, leaveOut, hub } = flags;
  const dataset = tidyChoices({ layout, nameLayout, labels, labelsKey, sidecar, leaveOut, hub });
  const auto = flags.auto ? { detectFormat: !flags.format } : undefined;
  const format = flags.format ?? (hub ? "parquet" : "binaryFile");
  const { select, remote, search, folder, extension, limit } = flags;
  const given = [...(flags.option ?? [])];
  if (flags.glob !== undefined) given.push(["pathGlobFilter", flags.glob]);
  if (flags.recursive) given.push(["recursiveFileLookup", "true"]);
  if (flags.archives) given.push(...Object.entries(ARCHIVE_OPTIONS));
  const options = given.reduce(
    (options, [name, value]) => withOptions(options, { [name]: value }),
    {},
  );
  const where = [...(flags.where ?? [])];
  if (search !== undefined) where.push({ kind: "search", text: search });
  if (folder)
    where.push({
      kind: "folder",
      values: folder.flatMap((path) => folderValues(path, flags)),
    });
  if (extension) where.push({ kind: "extension", values: extension });
  if (limit !== undefined) where.push({ kind: "limit", count: limit });
  return { paths, format, options, dataset, select, where, remote, auto };
}
