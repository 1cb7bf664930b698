// Loads a panel's source on this machine, shows rows while the listing runs, and lists again only when it must.
import { READ_FORMATS } from "../../core/base/formats";
import type { Query } from "../../core/base/query";
import { adjustOptions, type Adjusted } from "../../core/dataset/guess/sparkOptions";
import { detectReading } from "../../core/dataset/guess/tables";
import { resolveOptions } from "../../core/scan/options";
import { judgeWalk, walkQuery, type Scan } from "../../core/scan/scan";
import type { Walk } from "../../core/scan/walkRecord";
import { createContext, loadQuery, loadScan, type LoadedQuery } from "../../core/sources/load";
import type { PanelSource, Reading } from "../../protocol/state";

export interface LoadRequest {
  reading: Reading;
  refresh: boolean;
  detectFormat: boolean;
  adjustOptions: boolean;
  signal: AbortSignal;
  onFound(found: number): void;
  onPartial(partial: LoadResult): void;
}

export interface LoadResult {
  loaded: LoadedQuery;
  note?: string;
}

const FIRST_PARTIAL_MS = 100;
/** Showing the rows so far may take a tenth of the listing's time. */
const PARTIAL_SHARE = 0.1;
const LEAST_PARTIAL_GAP_MS = 500;

/** The others open every file to make their rows, which is too slow to repeat. */
function hasRowsFromListing({ format, options }: Reading): boolean {
  const { rowPerFile, decodes } = READ_FORMATS[format];
  return rowPerFile && !(decodes && resolveOptions(options).dropInvalid);
}

function readingOf(walk: Walk, { reading, detectFormat }: LoadRequest): Reading {
  return detectFormat ? detectReading(walk, reading.options) : reading;
}

async function loadReading(
  source: PanelSource,
  { format, options: given }: Reading,
  request: LoadRequest,
  walkWith: (query: Query) => Promise<Walk>,
): Promise<LoadResult> {
  const { signal } = request;
  if (!READ_FORMATS[format].listed)
    return { loaded: await loadQuery({ ...source, format, options: given }, { signal }) };

  async function scanWith(options: Reading["options"]): Promise<Scan> {
    const query = { ...source, format, options };
    const context = createContext(query, signal);
    return judgeWalk(await walkWith(query), context.options, context.storages);
  }

  const { options, scan, note }: Adjusted = request.adjustOptions
    ? await adjustOptions(given, scanWith)
    : { options: given, scan: await scanWith(given) };
  const query = { ...source, format, options };
  // The table outlives this load, so its own reads do not take the load's signal.
  const loaded = await loadScan(query, scan, createContext(query), { signal });
  return { loaded, note };
}

interface Progress {
  onProgress(found: number, snapshot: () => Walk): void;
  /** No more partial rows are shown after this. */
  end(): void;
}

/** Reports the count, and now and then the rows so far. */
function followListing(source: PanelSource, request: LoadRequest): Progress {
  let nextPartial = performance.now() + FIRST_PARTIAL_MS;
  let listing = true;

  async function showPartial(walk: Walk): Promise<void> {
    const started = performance.now();
    const reading = readingOf(walk, request);
    nextPartial = Infinity;
    if (!hasRowsFromListing(reading)) return;
    // A conflict among the folders so far is reported, if it lasts, by the whole listing.
    const partial = await loadReading(source, reading, request, async () => walk).catch(
      () => undefined,
    );
    if (listing && !request.signal.aborted && partial?.loaded.table.rowCount)
      request.onPartial(partial);
    const now = performance.now();
    nextPartial = now + Math.max(LEAST_PARTIAL_GAP_MS, (now - started) / PARTIAL_SHARE);
  }

  return {
    onProgress(found, snapshot) {
      request.onFound(found);
      if (listing && performance.now() > nextPartial) void showPartial(snapshot());
    },
    end() {
      listing = false;
    },
  };
}

export function createLoader(source: PanelSource): (request: LoadRequest) => Promise<LoadResult> {
  /** `key` holds the only options that change a walk. */
  let last: { key: string; walk: Walk } | undefined;

  return async (request) => {
    const { signal } = request;
    const { onProgress, end } = followListing(source, request);

    async function walkWith(query: Query): Promise<Walk> {
      const { options, storages } = createContext(query, signal);
      const key = JSON.stringify([options.ignoredPathSegmentRegex, options.anonymous]);
      if (last?.key === key) return last.walk;
      last = undefined;
      const walk = await walkQuery(query, options, { signal, storages, onProgress }).finally(end);
      last = { key, walk };
      return walk;
    }

    if (request.refresh) last = undefined;
    let { reading } = request;
    if (request.detectFormat) {
      const walk = await walkWith({ ...source, ...reading });
      reading = detectReading(walk, reading.options);
    }
    return loadReading(source, reading, request, walkWith);
  };
}
