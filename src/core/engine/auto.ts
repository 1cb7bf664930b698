// `--auto`: a query whose reading is guessed from the folder.
import { BinaryFileError } from "../base/errors";
import { READ_FORMATS } from "../base/formats";
import { isClusterPath } from "../base/locations";
import type { Query } from "../base/query";
import { guessReading } from "../dataset/guess";
import { describeGuess } from "../dataset/guess/words";
import { loadDataset, loadWalk } from "../dataset/load";
import { walkKey, walkQuery } from "../scan/scan";
import type { Walk } from "../scan/walkRecord";
import { createContext, type LoadSettings } from "../sources/load";
import { openLoaded, openSource } from "./open";
import type { Source } from "./source";

export interface Guessed {
  /** With what was chosen. It gives the same rows without guessing. */
  query: Query;
  source: Source;
  /** What was chosen, in words. */
  description: string;
}

function keepingLastWalk(settings: LoadSettings): (query: Query) => Promise<Walk> {
  let last: { key: string; walk: Walk } | undefined;
  return async (query) => {
    const { options, storages } = createContext(query, settings.signal);
    const key = walkKey(query);
    if (last?.key !== key)
      last = { key, walk: await walkQuery(query, options, { ...settings, storages }) };
    return last.walk;
  };
}

/** The folder is listed once, for the guess and for the table. */
export async function openGuessed(
  given: Query,
  detectFormat: boolean,
  settings: LoadSettings,
): Promise<Guessed> {
  if (given.paths.some(isClusterPath))
    throw new BinaryFileError(
      "Guessing needs files that this machine can list. Give the layout and the label files yourself.",
    );
  const walkWith = keepingLastWalk(settings);
  const guess = await guessReading(given, { detectFormat, walkWith, signal: settings.signal });
  const query = { ...given, ...guess.reading };
  const loaded = READ_FORMATS[query.format].listed
    ? await loadWalk(query, await walkWith(query), createContext(query, settings.signal), settings)
    : await loadDataset(query, settings);
  for (const doubt of guess.doubts) settings.onNote?.(doubt);
  const table = READ_FORMATS[query.format].rowPerFile ? "" : `Read as a ${query.format} table. `;
  const description = table + (describeGuess(guess.note, loaded) ?? "");
  const source =
    query.remote === undefined ? openLoaded(loaded, settings) : await openSource(query, settings);
  return { query, source, description: description.trim() || "Read as Spark does." };
}
