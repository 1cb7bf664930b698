// Label files, from their paths to their columns.
import { BinaryFileError } from "../../base/errors";
import { mapLimited } from "../../base/threads/ordered";
import { workers } from "../../base/threads/workers";
import type { Walk } from "../../scan/walkRecord";
import { createFileKeys } from "./fileKeys";
import { groupIntoTables, joinLabels, valueNames, type LabelJoin } from "./join";
import { matchLabelFile, type LabelSettings } from "./keyedFile";

/** Joining this many takes far longer than starting the threads again. */
const MANY_FILES = 250_000;

export async function joinLabelFiles(
  walk: Walk,
  files: Uint32Array,
  paths: string[],
  settings: LabelSettings,
): Promise<LabelJoin[]> {
  // The threads that listed would hold their memory through the join's peak.
  if (files.length > MANY_FILES) await workers.stopIdle();
  const keys = createFileKeys(walk, files);
  const matchings = await mapLimited(paths, 1, (path) => matchLabelFile(keys, path, settings));
  const bare = matchings.find((matching) => !valueNames(matching).length);
  if (bare) {
    const { path, names } = bare.file;
    throw new BinaryFileError(`${path} has no column besides its key, ${names[bare.column]}.`);
  }
  return groupIntoTables(matchings).map((table) => joinLabels(keys, table));
}
