// A query as a `binaryfile` command.
import { withoutSecretOptions, type Query } from "../../base/query";
import { formatCondition } from "../../table/conditions";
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

/** The `binaryfile` command that shows the same rows. */
export function commandLine(query: Query, windows = process.platform === "win32"): string {
  const words = ["binaryfile", "show", ...query.paths.map((path) => path.replace(/^-/, "./-"))];
  if (query.format !== "binaryFile") words.push("--format", query.format);
  for (const option of Object.entries(withoutSecretOptions(query.options)))
    words.push("--option", option.join("="));
  for (const filter of query.where ?? []) {
    if (filter.kind === "search") words.push("--search", filter.text);
    else if (filter.kind === "limit") words.push("--limit", String(filter.count));
    else if ("column" in filter) words.push("--where", formatCondition(filter));
    else for (const value of filter.values) words.push(`--${filter.kind}`, value);
  }
  if (query.select) words.push("--select", query.select.join(","));
  if (query.remote !== undefined) words.push("--remote", withoutSecrets(query.remote));
  return `${words.map((word) => shellWord(word, windows)).join(" ")}\n`;
}
