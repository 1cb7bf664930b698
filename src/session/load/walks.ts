// Keeps a panel's last listing, so that other options and choices list nothing again.
import type { Query } from "../../core/base/query";
import { walkKey, walkQuery } from "../../core/scan/scan";
import type { WalkSettings } from "../../core/scan/walk";
import type { Walk } from "../../core/scan/walkRecord";
import { createContext } from "../../core/sources/load";

export interface Walks {
  walk(query: Query, settings: Pick<WalkSettings, "signal" | "onProgress">): Promise<Walk>;
  /** Undefined until a listing has ended. */
  last(): Walk | undefined;
  forget(): void;
}

export function createWalks(): Walks {
  let last: { key: string; walk: Walk } | undefined;

  return {
    async walk(query, settings) {
      const { options, storages } = createContext(query, settings.signal);
      const key = walkKey(query);
      if (last?.key === key) return last.walk;
      last = undefined;
      const walk = await walkQuery(query, options, { ...settings, storages, isBrowsed: true });
      last = { key, walk };
      return walk;
    },
    last: () => last?.walk,
    forget() {
      last = undefined;
    },
  };
}
