// Loads a panel's source on this machine, shows rows while the listing runs, and lists again only when it must.
import type { Query } from "../core/base/query";
import { resolveOptions } from "../core/scan/options";
import { judgeWalk, walkQuery, type Scan } from "../core/scan/scan";
import type { Walk } from "../core/scan/walkRecord";
import { createContext, loadQuery, loadScan, type LoadedQuery } from "../core/sources/load";
import type { PanelSource, Reading } from "../protocol/state";
import { adjustOptions, detectReading, type Adjusted } from "./adjust";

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

export function createLoader(source: PanelSource): (request: LoadRequest) => Promise<LoadResult> {
  let last: { key: string; walk: Walk } | undefined;

  return async (request) => {
    const { signal } = request;
    const readingOf = (walk: Walk): Reading =>
      request.detectFormat ? detectReading(walk, request.reading.options) : request.reading;

    async function toResult(
      { format, options: given }: Reading,
      walkWith: (query: Query) => Promise<Walk>,
    ): Promise<LoadResult> {
      async function scanWith(options: Reading["options"]): Promise<Scan> {
        const query = { ...source, format, options };
        const context = createContext(query, signal);
        return judgeWalk(await walkWith(query), context.options, context.storages);
      }
      if (format === "delta")
        return { loaded: await loadQuery({ ...source, format, options: given }, { signal }) };
      const { options, scan, note }: Adjusted = request.adjustOptions
        ? await adjustOptions(given, scanWith)
        : { options: given, scan: await scanWith(given) };
      const query = { ...source, format, options };
      // The table outlives this load, so its own reads do not take the load's signal.
      return { loaded: await loadScan(query, scan, createContext(query), { signal }), note };
    }

    let [nextPartial, listing] = [performance.now() + FIRST_PARTIAL_MS, true];
    async function showPartial(walk: Walk): Promise<void> {
      const [started, reading] = [performance.now(), readingOf(walk)];
      nextPartial = Infinity;
      // The others open every file to make their rows, which is too slow to repeat.
      if (
        reading.format !== "binaryFile" &&
        (reading.format !== "image" || resolveOptions(reading.options).dropInvalid)
      )
        return;
      // A conflict among the folders so far is reported, if it lasts, by the whole listing.
      const partial = await toResult(reading, async () => walk).catch(() => undefined);
      if (listing && !signal.aborted && partial?.loaded.table.rowCount) request.onPartial(partial);
      nextPartial =
        performance.now() +
        Math.max(LEAST_PARTIAL_GAP_MS, (performance.now() - started) / PARTIAL_SHARE);
    }

    async function walkWith(query: Query): Promise<Walk> {
      const { options, storages } = createContext(query, signal);
      const key = JSON.stringify([options.ignoredPathSegmentRegex, options.anonymous]);
      if (last?.key === key) return last.walk;
      const onProgress = (found: number, snapshot: () => Walk): void => {
        request.onFound(found);
        if (listing && performance.now() > nextPartial) void showPartial(snapshot());
      };
      last = undefined;
      last = {
        key,
        walk: await walkQuery(query, options, { signal, storages, onProgress }).finally(
          () => (listing = false),
        ),
      };
      return last.walk;
    }

    if (request.refresh) last = undefined;
    return toResult(
      request.detectFormat
        ? readingOf(await walkWith({ ...source, ...request.reading }))
        : request.reading,
      walkWith,
    );
  };
}
