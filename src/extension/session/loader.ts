// Loads a panel's source on this machine, shows rows while the listing runs, and lists again only when it must.
import { withOptions, type Query } from "../../core/query";
import { judgeWalk, walkQuery, type Scan } from "../../core/scan/scan";
import type { Walk } from "../../core/scan/walk";
import { createContext, loadQuery, loadScan, type Loaded } from "../../core/sources/load";
import type { PanelSource, Reading } from "../../protocol/state";
import { adjustOptions, formatOfFiles, isDeltaTable } from "./adjust";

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
  loaded: Loaded;
  note?: string;
}

const FIRST_PARTIAL_MS = 100;
/** Showing the rows so far may take a tenth of the listing's time. */
const PARTIAL_SHARE = 0.1;
const LEAST_PARTIAL_GAP_MS = 500;

export function createLoader(source: PanelSource): (request: LoadRequest) => Promise<LoadResult> {
  let last: { key: string; walk: Walk } | undefined;

  return async (request) => {
    const { reading, signal } = request;
    const queryOf = (changes: Partial<Reading>): Query => ({ ...source, ...reading, ...changes });
    const judge = (walk: Walk, options: Reading["options"]): Promise<Scan> => {
      const context = createContext(queryOf({ options }), signal);
      return judgeWalk(walk, context.options, context.storages);
    };

    async function toResult(
      scanWith: (options: Reading["options"]) => Promise<Scan>,
      complete: boolean,
    ): Promise<LoadResult | undefined> {
      const { options, scan, note } = request.adjustOptions
        ? await adjustOptions(reading.options, scanWith)
        : { options: reading.options, scan: await scanWith(reading.options), note: undefined };
      const query = queryOf({
        options,
        format: request.detectFormat ? formatOfFiles(scan) : reading.format,
      });
      const context = createContext(query);
      // These read every file to make their rows, which is too slow to repeat.
      if (!complete && (query.format === "parquet" || context.options.dropInvalid))
        return undefined;
      return { loaded: await loadScan(query, scan, context, { signal }), note };
    }

    let [nextPartial, listing] = [performance.now() + FIRST_PARTIAL_MS, true];
    async function showPartial(walk: Walk): Promise<void> {
      const started = performance.now();
      nextPartial = Infinity;
      // A conflict among the folders so far is reported, if it lasts, by the whole listing.
      const partial = await toResult((options) => judge(walk, options), false).catch(
        () => undefined,
      );
      if (listing && !signal.aborted && partial?.loaded.table.rowCount) request.onPartial(partial);
      nextPartial =
        performance.now() +
        Math.max(LEAST_PARTIAL_GAP_MS, (performance.now() - started) / PARTIAL_SHARE);
    }

    async function walkWith(options: Reading["options"]): Promise<Walk> {
      const query = queryOf({ options });
      const context = createContext(query, signal);
      const key = JSON.stringify([
        context.options.ignoredPathSegmentRegex,
        context.options.anonymous,
      ]);
      if (last?.key === key) return last.walk;
      const walk = await walkQuery(query, context.options, {
        signal,
        storages: context.storages,
        onProgress(found, snapshot) {
          request.onFound(found);
          if (options === reading.options && performance.now() > nextPartial)
            void showPartial(snapshot());
        },
      }).finally(() => (listing = false));
      last = { key, walk };
      return walk;
    }

    if (request.refresh) last = undefined;
    if (
      reading.format === "delta" ||
      (request.detectFormat && isDeltaTable(await walkWith(reading.options)))
    ) {
      const options = request.detectFormat
        ? withOptions(reading.options, { pathGlobFilter: null, recursiveFileLookup: null })
        : reading.options;
      return { loaded: await loadQuery(queryOf({ format: "delta", options }), { signal }) };
    }
    return (await toResult(async (options) => judge(await walkWith(options), options), true))!;
  };
}
