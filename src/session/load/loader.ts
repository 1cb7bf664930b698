// Loads a panel's source on this machine, guessing how to read it if asked, and shows rows while the listing runs.
import { BinaryFileError } from "../../core/base/errors";
import { READ_FORMATS } from "../../core/base/formats";
import { tidyChoices, withOptions, type Query } from "../../core/base/query";
import { parseChoices } from "../../core/dataset/choices";
import { guessReading, type Guess } from "../../core/dataset/guess";
import { detectReading } from "../../core/dataset/guess/tables";
import { loadDataset, loadWalk, type LoadedDataset } from "../../core/dataset/load";
import { ARCHIVE_OPTIONS, resolveOptions } from "../../core/scan/options";
import type { Walk } from "../../core/scan/walkRecord";
import { createContext } from "../../core/sources/load";
import { asJob } from "../../core/storage/port/waiting";
import type { PanelSource, Reading } from "../../protocol/state";
import { schedulePartials } from "./partials";
import type { Walks } from "./walks";

export interface LoadRequest {
  reading: Reading;
  refresh: boolean;
  detectFormat: boolean;
  /** Chooses the options and the dataset choices that the reading leaves open. */
  guess: boolean;
  signal: AbortSignal;
  onFound(found: number): void;
  onPartial(partial: LoadResult): void;
}

export interface LoadResult extends Omit<Guess, "reading"> {
  loaded: LoadedDataset;
}

interface Load extends LoadRequest {
  source: PanelSource;
  walkWith(query: Query): Promise<Walk>;
}

/** The others open every file to make their rows, which is too slow to repeat. */
function hasRowsFromListing({ format, options }: Reading): boolean {
  const { rowPerFile, decodes } = READ_FORMATS[format];
  return rowPerFile && !(decodes && resolveOptions(options).dropInvalid);
}

function withoutLabels(reading: Reading): Reading {
  return { ...reading, dataset: tidyChoices({ ...reading.dataset, labels: [], labelsKey: "" }) };
}

async function chooseReading(load: Load, quick: boolean): Promise<Guess> {
  const { source, reading, detectFormat, walkWith, signal } = load;
  const query = { ...source, ...reading };
  if (load.guess) return guessReading(query, { detectFormat, walkWith, signal, quick });
  if (!detectFormat || reading.dataset) return { reading, doubts: [] };
  return { reading: detectReading(await walkWith(query), reading.options), doubts: [] };
}

async function loadReading(
  { source, walkWith, signal }: Load,
  reading: Reading,
): Promise<LoadedDataset> {
  const query = { ...source, ...reading };
  if (!READ_FORMATS[query.format].listed) return loadDataset(query, { signal });
  // The table outlives this load, so its own reads do not take the load's signal.
  return loadWalk(query, await walkWith(query), createContext(query), { signal });
}

/** A walk that has entered an archive comes after the choice to do so, which is not made again. */
function confinedTo(walk: Walk, whole: Load): Load {
  const load = { ...whole, walkWith: async () => walk };
  if (walk.folders.every(({ archive }) => archive === undefined)) return load;
  const options = withOptions(load.reading.options, ARCHIVE_OPTIONS);
  return { ...load, detectFormat: false, reading: { ...load.reading, options } };
}

/** Label files wait for the whole listing, since their keys may name files that are yet to be found. */
async function loadPartial(whole: Load, walk: Walk): Promise<LoadResult | undefined> {
  const load = confinedTo(walk, whole);
  const { reading, ...words } = await chooseReading(load, true);
  if (!hasRowsFromListing(reading)) return undefined;
  const loaded = await loadReading(load, withoutLabels(reading));
  if (!loaded.table.rowCount || load.signal.aborted) return undefined;
  return { ...words, loaded: { ...loaded, query: { ...load.source, ...reading } } };
}

async function loadWhole(load: Load): Promise<LoadResult> {
  const { reading, note, doubts } = await chooseReading(load, false);
  try {
    return { loaded: await loadReading(load, reading), note, doubts };
  } catch (error) {
    // Labels that nobody asked for must not keep the files from showing.
    const labelsWereGuessed = reading.dataset?.labels && !load.reading.dataset?.labels;
    if (!labelsWereGuessed || !(error instanceof BinaryFileError)) throw error;
    const loaded = await loadReading(load, withoutLabels(reading));
    return { loaded, note, doubts: [...doubts, `${error.reason} No label file was used.`] };
  }
}

export async function loadLocally(
  source: PanelSource,
  walks: Walks,
  request: LoadRequest,
): Promise<LoadResult> {
  // A bad choice should fail now, not after a million files.
  parseChoices(request.reading);
  if (request.refresh) walks.forget();
  const load: Load = { ...request, source, walkWith };
  const partials = schedulePartials((walk) => loadPartial(load, walk), request.onPartial);

  function onProgress(found: number, snapshot: () => Walk): void {
    request.onFound(found);
    partials.onProgress(snapshot);
  }

  async function walkWith(query: Query): Promise<Walk> {
    const known = walks.last();
    const walk = await walks.walk(query, { signal: request.signal, onProgress });
    if (walk !== known) partials.onListed(walk);
    return walk;
  }

  return asJob(request.signal, () => loadWhole(load)).finally(partials.end);
}
