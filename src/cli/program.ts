// The commands and their own flags.
import { Command, Option } from "commander";
import { version } from "../../package.json";
import { EXPORT_FORMATS } from "../core/base/formats";
import { toLocation } from "../core/base/locations";
import {
  COMPRESSIONS,
  LANGUAGES,
  SAVE_MODES,
  type ExportTarget,
  type Query,
} from "../core/base/query";
import { workFrom } from "../core/base/workingFolder";
import { isReadOnlyFormat, parseExportFormat, parseSaveMode } from "../core/export/target";
import { parseCompression } from "../core/scan/options";
import * as actions from "./actions";
import { destinationHint } from "./hints";
import { note } from "./output";
import {
  addQueryFlags,
  nameList,
  toQuery,
  usage,
  wholeNumber,
  type QueryFlags,
} from "./queryFlags";

const EXAMPLES = `
Examples:
  binaryfile show photos --auto --where label=cat
  binaryfile check photos --auto --near
  binaryfile export photos --auto --to photos.parquet
  binaryfile show photos.parquet --auto
  binaryfile export s3://bucket/scans --to table --as delta --mode append --only-new

With --auto, class folders, splits, label files and sidecars become columns, and
archives and tables are opened. Without it, the rows are Spark's.

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 check found problems.`;

type ExportFlags = Omit<ExportTarget, "path" | "format"> & { to: string; as?: string };

/** The other flags are named as the target's fields are. */
async function exportAction(query: Query, { to, as, ...flags }: ExportFlags): Promise<void> {
  await actions.exportTo(query, { ...flags, path: to, format: parseExportFormat(as ?? "parquet") });
  const hint = as === undefined && destinationHint(to);
  if (hint) note(hint);
}

function exportOptions(): Option[] {
  // Asking for binaryFile is a fair question with an answer, not a slip of the keyboard.
  const exportFormat = usage((name) => (isReadOnlyFormat(name) ? name : parseExportFormat(name)));
  return [
    new Option(
      "--to <destination>",
      "one file if it ends in .parquet, else a folder",
    ).makeOptionMandatory(),
    new Option(
      "--as <format>",
      `what to write: ${EXPORT_FORMATS.join(", ")} (default: parquet)`,
    ).argParser(exportFormat),
    new Option("--mode <mode>", `if the destination exists: ${SAVE_MODES.join(", ")}`)
      .argParser(usage(parseSaveMode))
      .default("error", "error"),
    new Option("--partition-by <a,b>", "columns to turn into column=value folders").argParser(
      nameList,
    ),
    new Option("--compression <codec>", `${COMPRESSIONS.join(", ")} (default: none)`).argParser(
      usage((codec) => parseCompression("compression", codec)),
    ),
    new Option("--skip-unreadable", "leave out and list the files that cannot be read"),
    new Option(
      "--without-problems",
      "leave out what check finds; of a leak, keep the held-out copy",
    ),
    new Option("--near", "with --without-problems: also leave out near-duplicates"),
    new Option("--only-new", "with append: leave out files whose path, size and time are there"),
    new Option("--overwrite-schema", "with overwrite: let a Delta table's columns change"),
    new Option("--relative-paths", "write paths from the input, not from the root of this machine"),
    new Option("--label-from-folder", "Hugging Face: add each file's folder as a class label"),
    new Option("--class-column <name>", "Hugging Face: turn this column into class labels"),
  ];
}

export function createProgram(): Command {
  const program = new Command("binaryfile")
    .description(
      "Read a folder as Apache Spark's binaryFile table, with its labels. Check it, and export it to Parquet, Delta or Hugging Face. No Spark needed.",
    )
    .version(version)
    .showHelpAfterError("Run it with --help to see the flags.")
    .addHelpText("after", EXAMPLES)
    .exitOverride();

  function add<Flags>(
    name: string,
    description: string,
    action: (query: Query, flags: Flags) => Promise<void>,
    ...options: Option[]
  ): void {
    const command = program.command(name).description(description);
    for (const option of options) command.addOption(option);
    addQueryFlags(command).action(
      (paths: string[], flags: QueryFlags & Flags & { to?: string }) => {
        // The clients of S3 and Spark may have settings that are relative paths.
        const networked = flags.remote || [paths[0], flags.to].some((path) => path?.includes(":/"));
        if (paths.length === 1 && !networked) workFrom(toLocation(paths[0]));
        return action(toQuery(paths, flags), flags);
      },
    );
  }

  const json = (): Option => new Option("--json", "one JSON object a line");

  add("schema", "print the columns and their types, as printSchema() does", actions.schema);
  add(
    "show",
    "print the first rows, as show() does",
    actions.show,
    new Option("--rows <n>", "how many rows").argParser(wholeNumber).default(20),
    new Option("--truncate <n>", "the widest cell; 0 keeps whole cells")
      .argParser(wholeNumber)
      .default(20),
  );
  add("rows", "print every row as JSON, as toJSON() does", actions.rows);
  add("count", "print the number of rows", actions.count);
  add("explain", "list the files that gave no row, and why", actions.explain, json());
  add(
    "check",
    "find damaged files, duplicates, and leaks between splits",
    actions.check,
    json(),
    new Option(
      "--near",
      "also find near-duplicates: the same picture resized, recompressed or the like",
    ),
  );
  add(
    "code",
    "print Spark code that gives the same rows",
    actions.code,
    new Option("--language <name>", "the code's language").choices(LANGUAGES).default("python"),
  );
  add(
    "export",
    "export the rows to Parquet, Delta or Hugging Face",
    exportAction,
    ...exportOptions(),
  );
  return program;
}
