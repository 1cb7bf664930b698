// A query as a program for Spark.
import { isClusterPath, toLocation } from "../../base/locations";
import { withoutSecretOptions, type Language, type Query } from "../../base/query";
import { toPattern } from "../../scan/inputs";
import { resolveOptions } from "../../scan/options";
import { createContext } from "../../sources/load";
import { field } from "../../table/types";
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
    locations.map(async (location) => {
      const storage = await storages(location);
      const pattern = await toPattern(location, storage, query.literal);
      return patternPath(pattern);
    }),
  );
}

export async function sparkCode(
  query: Query,
  language: Language,
  schemas: Schemas,
): Promise<string> {
  const safe = { ...query, options: withoutSecretOptions(query.options) };
  const paths = await pathsForSpark(query);
  return formatProgram(toSparkPlan(safe, paths, schemas), language);
}
