// What the page knows: the user's choices, the host's status, and the last thing that went wrong.
import { useLayoutEffect, useReducer } from "preact/hooks";
import type { ParamsOf } from "../../src/protocol/channel";
import type { Status } from "../../src/protocol/data";
import { facetOf } from "../../src/protocol/facets";
import { isCancellation, messageOf, withOptions, type Fix } from "../../src/protocol/shared";
import type { PanelFilter, PanelState, Reading } from "../../src/protocol/state";
import { call, onNotice, savedState, saveState, type Api } from "./host";

interface Store {
  panel: number;
  state: PanelState;
  status: Status;
  error?: string;
  /** Whether the editor of the labels is open. */
  editing?: boolean;
  /** Counts the user's moves of the cursor, each of which brings it into sight. */
  moves: number;
}

export const store = { moves: 0 } as Store;

const FROM_THE_TOP: Partial<PanelState> = { top: 0, cursor: 0, selection: [] };
let redraw = (): void => {};

/** For the root component alone. */
export function useStore(): Store {
  const [, bump] = useReducer((count: number) => count + 1, 0);
  useLayoutEffect(() => {
    redraw = () => bump(undefined);
  }, []);
  return store;
}

/** Saves without drawing, for what is already on screen. */
export function remember(changes: Partial<PanelState>): void {
  store.state = { ...store.state, ...changes };
  saveState(store.state);
}

export function change(changes: Partial<PanelState>): void {
  remember(changes);
  redraw();
}

/** For a change after which a position means another row. */
export function rearrange(changes: Partial<PanelState>): void {
  change({ ...FROM_THE_TOP, ...changes });
}

export function setFilters(facet: string, filters: PanelFilter[]): void {
  const others = store.state.filters.filter((filter) => facetOf(filter) !== facet);
  rearrange({ filters: [...others, ...filters] });
}

/** `undefined` takes the last error away. */
export function showError(error: unknown): void {
  if (isCancellation(error)) return;
  store.error = error === undefined ? undefined : messageOf(error);
  redraw();
}

/** A request whose only result worth showing is its failure. */
export function ask<Name extends keyof Api>(method: Name, params: ParamsOf<Api[Name]>): void {
  showError(undefined);
  call(method, params).catch(showError);
}

/** Lists the source again with another format or other options. */
export function read(changes: Partial<Reading>): void {
  remember(FROM_THE_TOP);
  ask("read", { reading: { ...store.status.reading, ...changes }, refresh: false });
}

/** Drops what was chosen, to read as Spark does or to guess again. */
export function startOver(guess: boolean): void {
  rearrange({ asSpark: !guess || undefined });
  ask("startOver", { guess });
}

export function setEditing(editing: boolean): void {
  store.editing = editing;
  redraw();
}

export function setOptions(changes: Fix["options"]): void {
  read({ options: withOptions(store.status.reading.options, changes) });
}

function takeStatus(status: Status): void {
  store.status = status;
  const { source, reading, phase, findings, facts } = status;
  const { finding } = store.state;
  // What the panel chooses while it lists is not yet its last word.
  const decided = phase === "ready" || !store.state.undecided;
  change({
    source,
    facts: facts || undefined,
    ...(decided && { reading, undecided: false }),
    ...(finding && !findings?.counts[finding] && { finding: undefined }),
  });
}

export async function connect(): Promise<void> {
  const { panel, state, status } = await call("start", { saved: savedState() });
  Object.assign(store, { panel, state });
  takeStatus(status);
  onNotice((notice) => {
    if (notice.kind === "status") takeStatus(notice.status);
  });
}
