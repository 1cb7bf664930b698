import { isClusterPath, toLocation } from "../../base/locations";
import { withoutSecretOptions, type Language, type Query } from "../../base/query";
import { toPattern } from "../../scan/inputs";
import { resolveOptions } from "../../scan/options";
import { createContext } from "../../sources/load";
import { formatCondition } from "../../table/conditions";
import { field } from "../../table/types";
import { withoutSecrets } from "../connect/connectionString";
import type { Schemas } from "../expressions";
import { absolutePath, escapePath, patternPath, toSparkPlan } from "../plan";
import { formatProgram } from "./languages";

/** For code about a path that cannot be read from here. Other columns' values go as text, for Spark to cast. */
export function assumedSchemas({ format, options }: Query): Schemas {
  const image = field("image", { kind: "struct", fields: [field("origin", "string")] });
  const schema =
    format === "image"
      ? [image]
      : [field("path", "string"), field("modificationTime", "timestamp"), field("length", "long")];
  return { schema, hidden: [], zone: resolveOptions(options).sessionZone };
}

export function pathsForCluster({ paths, literal, format }: Query): string[] {
  return paths.map((path) =>
    literal && format !== "delta" ? escapePath(absolutePath(path)) : absolutePath(path),
  );
}

async function pathsForSpark(query: Query): Promise<string[]> {
  if (query.remote !== undefined || query.format === "delta" || query.paths.some(isClusterPath))
    return pathsForCluster(query);
  const { storages } = createContext(query);
  const locations = query.paths.map((path) => toLocation(path));
  return Promise.all(
    locations.map(async (location) =>
      patternPath(await toPattern(location, await storages(location), query.literal)),
    ),
  );
}

export async function sparkCode(
  query: Query,
  language: Language,
  schemas: Schemas,
): Promise<string> {
  const safe = { ...query, options: withoutSecretOptions(query.options) };
  return formatProgram(toSparkPlan(safe, await pathsForSpark(query), schemas), language);
}

/** For a POSIX shell or, on Windows, PowerShell. */
function shellWord(word: string, windows: boolean): string {
  if (/^[\w./:=+-]+$/.test(word)) return word;
  return `'${windows ? word.replace(/['\u2018-\u201B]/g, "$&$&") : word.replaceAll("'", "'\\''")}'`;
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
