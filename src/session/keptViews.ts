// The last few views, by the ids that requests name them with.
import { BinaryFileError } from "../core/base/errors";
import type { ViewRequest } from "../protocol/methods";
import { tableSoFar, wholeTable, type CurrentTable } from "./currentTable";
import type { View } from "./view/panelTable";
import { makeView } from "./view/views";

export interface KeptViews {
  make(request: ViewRequest, signal: AbortSignal): Promise<View>;
  get(id: number): View;
  /** Refuses a view of an earlier load, or of a listing that has not ended. */
  getWhole(id: number): View;
  /** Makes it the last to be dropped. */
  keep(view: View): void;
}

/** The page may still show an earlier view while it waits for the next. */
const KEPT_VIEWS = 4;
const OUTDATED = "The rows have changed meanwhile. Try again.";

export function createKeptViews(current: CurrentTable): KeptViews {
  const views = new Map<number, View>();
  let lastId = 0;

  function get(id: number): View {
    const view = views.get(id);
    if (!view) throw new BinaryFileError(OUTDATED);
    return view;
  }

  function keep(view: View): void {
    views.delete(view.info.id);
    views.set(view.info.id, view);
    if (views.size > KEPT_VIEWS) views.delete(views.keys().next().value!);
  }

  return {
    get,
    keep,
    async make(request, signal) {
      lastId++;
      const view = await makeView(lastId, tableSoFar(current), request, signal);
      signal.throwIfAborted();
      keep(view);
      return view;
    },
    getWhole(id) {
      const view = get(id);
      if (view.panelTable !== wholeTable(current)) throw new BinaryFileError(OUTDATED);
      return view;
    },
  };
}
