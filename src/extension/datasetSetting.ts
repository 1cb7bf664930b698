// The entries of `binaryFile.datasets`, to and from a reading. Their paths are relative, so they can be shared.
import { posix } from "node:path";
import * as v from "valibot";
import { isWithin, joinPath, toLocation } from "../core/base/locations";
import { tidyChoices, withOptions, withoutSecretOptions } from "../core/base/query";
import { knownOptionName } from "../core/scan/options";
import { DATASET, READING, type Reading } from "../protocol/state";

const ENTRY = v.strictObject({
  ...DATASET.entries,
  format: v.optional(READING.entries.format),
  options: v.optional(READING.entries.options),
});

export type DatasetEntries = Record<string, unknown>;

/** Two locations: a dataset's folder, and the workspace folder that holds it. */
export interface Place {
  folder: string;
  workspace: string;
}

function relativePath(from: string, to: string): string {
  return posix.relative(`/${from}`, `/${to}`) || ".";
}

function keyOf(entries: DatasetEntries, { folder, workspace }: Place): string | undefined {
  const wanted = relativePath(workspace, folder);
  const spell = (key: string): string => posix.join(key.replaceAll("\\", "/"), ".");
  return Object.keys(entries).find((key) => spell(key) === wanted);
}

/** A workspace may come from anyone, so its settings cannot have files elsewhere opened. */
function labelLocation(path: string, { folder, workspace }: Place): string {
  const isAbsolute = /^([/\\]|[a-z][a-z0-9+.-]*:)/i.test(path);
  const location = isAbsolute ? undefined : toLocation(joinPath(folder, path));
  if (location && isWithin(location, workspace)) return location;
  throw new Error(`the label file ${path} must be a relative path inside the workspace folder`);
}

/** Any other name could tell a cluster to send its credentials elsewhere. */
function knownOptions(options: Reading["options"]): Reading["options"] {
  return Object.fromEntries(Object.entries(options).filter(([name]) => knownOptionName(name)));
}

/** Undefined if the folder has no entry. Throws, with the cause alone, for an entry that is not valid. */
export function readEntry(
  entries: DatasetEntries,
  place: Place,
  defaults: Reading["options"],
): Reading | undefined {
  const key = keyOf(entries, place);
  if (key === undefined) return undefined;
  const { success, output, issues } = v.safeParse(ENTRY, entries[key]);
  if (!success) throw new Error(`${v.getDotPath(issues[0]) ?? "the entry"} is not valid there`);
  const { format = "binaryFile", options = {}, labels = [], ...choices } = output;
  return {
    format,
    options: withOptions(defaults, knownOptions(options)),
    dataset: tidyChoices({ ...choices, labels: labels.map((path) => labelLocation(path, place)) }),
  };
}

export function withEntry(
  entries: DatasetEntries,
  place: Place,
  { format, options, dataset = {} }: Reading,
): DatasetEntries {
  const { labels = [] } = dataset;
  const outside = labels.find((path) => !isWithin(path, place.workspace));
  if (outside)
    throw new Error(`${outside} is outside the workspace folder, so its settings cannot name it.`);
  const saved = knownOptions(withoutSecretOptions(options));
  const entry = {
    ...(format !== "binaryFile" && { format }),
    ...tidyChoices({ ...dataset, labels: labels.map((path) => relativePath(place.folder, path)) }),
    ...(Object.keys(saved).length > 0 && { options: saved }),
  };
  const key = keyOf(entries, place) ?? relativePath(place.workspace, place.folder);
  return { ...entries, [key]: entry };
}
