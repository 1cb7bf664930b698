import type { Query } from "../base/query";
import { loadQuery, type LoadSettings } from "../sources/load";
import { localSource } from "./localSource";
import type { Source } from "./source";

export async function openSource(query: Query, settings: LoadSettings = {}): Promise<Source> {
  if (query.remote === undefined) return localSource(await loadQuery(query, settings));
  return (await import("./remoteSource")).openRemoteSource(query, settings.signal);
}
