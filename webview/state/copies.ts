// Choosing the copy to keep, and Find Similar.
import type { Rows } from "../model/rows";
import { call } from "./host";
import { change, rearrange, showError } from "./store";

export async function keepCopy(rows: Rows, position: number): Promise<void> {
  const chosen = rows.at(position)?.copy;
  if (!chosen) return;
  showError(undefined);
  await call("keepCopy", { view: rows.view.id, position });
  // The rows in hand are corrected, as a new view would move the gallery under the pointer.
  for (const { copy } of rows.loaded()) {
    if (copy?.group === chosen.group) copy.kept = copy === chosen;
  }
  change({});
}

export async function findSimilar({ view }: Rows, position: number): Promise<void> {
  showError(undefined);
  const isSorted = await call("findSimilar", { view: view.id, position });
  if (isSorted) rearrange({ layout: "gallery", finding: undefined, groupBy: undefined });
}
