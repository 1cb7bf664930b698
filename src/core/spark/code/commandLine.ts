// A query as a `binaryfile` command.
import {
  withOptions,
  withoutSecretOptions,
  type DatasetChoices,
  type Query,
  type Reading,
} from "../../base/query";
import { ARCHIVE_READER } from "../../scan/options";
import { formatCondition } from "../../table/conditions";
import { readsArchives } from "../archives";
import { withoutSecrets } from "../connect/connectionString";

/** For a POSIX shell or, on Windows, PowerShell. */
function shellWord(word: string, windows: boolean): string {
  if (/^[\w./:=+-]+$/.test(word)) return word;
  // PowerShell also ends a text at a curly quote.
  const escaped = windows
    ? word.replace(/['\u2018-\u201B]/g, "$&$&")
    : word.replaceAll("'", "'\\''");
  return `'${escaped}'`;
}

export function shellWords(words: string[], windows = process.platform === "win32"): string {
  return words.map((word) => shellWord(word, windows)).join(" ");
}

const DATASET_FLAGS: Record<keyof DatasetChoices, string> = {
  layout: "--layout",
  nameLayout: "--name-layout",
  labels: "--labels",
  labelsKey: "--labels-key",
  sidecar: "--sidecar",
  leaveOut: "--leave-out",
  hub: "--hub",
};

/** The flags that say how to read. */
export function readingFlags({ format, options, dataset = {} }: Reading): string[] {
  const words = format === "binaryFile" ? [] : ["--format", format];
  const archives = readsArchives({ format, options });
  if (archives) words.push("--archives");
  const others = withOptions(options, archives ? { [ARCHIVE_READER]: null, wholeFile: null } : {});
  for (const option of Object.entries(withoutSecretOptions(others))) {
    const text = option.join("=");
    words.push(...(text === "recursiveFileLookup=true" ? ["--recursive"] : ["--option", text]));
  }
  for (const [name, flag] of Object.entries(DATASET_FLAGS)) {
    const values = [dataset[name as keyof DatasetChoices] ?? []].flat();
    for (const value of values) words.push(flag, value);
  }
  return words;
}

/** The `binaryfile` command that shows the same rows. */
export function commandLine(query: Query, windows = process.platform === "win32"): string {
  const paths = query.paths.map((path) => path.replace(/^-/, "./-"));
  const words = ["binaryfile", "show", ...paths, ...readingFlags(query)];
  for (const filter of query.where ?? []) {
    if (filter.kind === "search") words.push("--search", filter.text);
    else if (filter.kind === "limit") words.push("--limit", String(filter.count));
    else if ("column" in filter) words.push("--where", formatCondition(filter));
    else for (const value of filter.values) words.push(`--${filter.kind}`, value);
  }
  if (query.select) words.push("--select", query.select.join(","));
  if (query.remote !== undefined) words.push("--remote", withoutSecrets(query.remote));
  return `${shellWords(words, windows)}\n`;
}
