import type { Query } from "../base/query";
import { loadDataset, type LoadedDataset } from "../dataset/load";
import type { LoadSettings } from "../sources/load";
import { localSource } from "./localSource";
import type { Source } from "./source";

/** Passes on what was assumed in loading it. */
export function openLoaded(loaded: LoadedDataset, { onNote }: LoadSettings): Source {
  for (const note of loaded.dataset?.notes ?? []) onNote?.(note);
  return localSource(loaded);
}

export async function openSource(query: Query, settings: LoadSettings = {}): Promise<Source> {
  if (query.remote === undefined) return openLoaded(await loadDataset(query, settings), settings);
  return (await import("./remoteSource")).openRemoteSource(query, settings.signal, settings.onNote);
}
