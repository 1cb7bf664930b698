// What the webview may ask. The host checks each request against these schemas.
import * as v from "valibot";
import { REASONS } from "../core/scan/reasons";
import type { PanelCommand } from "./commands";
import type { ContentStart, Facet, Preview, RowData, Status, ViewInfo } from "./data";
import { FILTER, FINDING, READING, SORT, whole, type PanelState } from "./state";
import type { Trial } from "./trial";

const upTo = (most: number) => v.pipe(whole, v.maxValue(most));
const nothing = v.object({});
const inView = { view: whole };
const ofSelection = { ...inView, selection: v.array(v.tuple([whole, whole])) };
const ofRow = { ...inView, position: whole };
const ofCell = { ...ofRow, column: v.string() };

/** Answered by the panel's own process, which holds the table. */
export const SESSION_REQUESTS = {
  /** Without `guess`, only a panel that has not yet made its first guess makes one. */
  read: v.object({ reading: READING, refresh: v.boolean(), guess: v.optional(v.boolean()) }),
  /** Stops the listing, or the running task. */
  stop: nothing,
  view: v.object({
    filters: v.array(FILTER),
    finding: v.optional(FINDING),
    sort: v.optional(SORT),
    /** In the order that Find Similar last gave, in place of `sort`. */
    byLikeness: v.optional(v.boolean()),
    groupBy: v.optional(v.string()),
    timeZone: v.string(),
  }),
  page: v.object({ ...inView, start: whole, count: upTo(1000), quick: v.optional(v.boolean()) }),
  /** `requested` names those to count of the facets that wait to be asked. */
  facets: v.object({ ...inView, requested: v.optional(v.array(v.string())) }),
  /** The text of a cell that was cut. */
  cellText: v.object(ofCell),
  /** A size of 0 asks for no picture. */
  preview: v.object({
    ...ofCell,
    size: upTo(4096),
    detailed: v.optional(v.boolean()),
    page: v.optional(whole),
    band: v.optional(whole),
    raw: v.optional(v.boolean()),
  }),
  contentStart: v.object(ofCell),
  /** A few megabytes of the content, from `offset`. */
  contentPiece: v.object({ ...ofCell, offset: whole }),
  findSimilar: v.object(ofRow),
  /** Makes the row the one that its group of copies keeps. */
  keepCopy: v.object(ofRow),
  setFacts: v.object({ wanted: v.boolean() }),
  lookForChanges: nothing,
  dismiss: v.object({ what: v.picklist(["outcome", "adjustment", "findings", "similar"]) }),
};

/** Answered by the extension host, with VS Code's own dialogs. */
export const HOST_REQUESTS = {
  start: v.object({ saved: v.optional(v.unknown()) }),
  open: v.object(ofSelection),
  reveal: v.object(ofSelection),
  copyPaths: v.object(ofSelection),
  copyRows: v.object({ ...ofSelection, columns: v.array(v.string()) }),
  copyCode: v.object(inView),
  checkFiles: nothing,
  askToSaveFindings: v.object(inView),
  export: v.object({
    ...ofSelection,
    flow: v.picklist(["parquet", "choose", "selected", "clean"]),
    filtered: v.boolean(),
  }),
  followOutcome: v.object({ action: v.picklist(["open", "reveal", "skip-unreadable"]) }),
  listSkipped: v.object({ reason: v.picklist([...REASONS, "no-file", "no-line"]) }),
  chooseColumns: v.object({
    columns: v.array(v.object({ id: v.string(), title: v.string(), shown: v.boolean() })),
  }),
  chooseOption: nothing,
  chooseConnection: nothing,
  /** Drops what was chosen, to read as Spark does or to guess again. */
  startOver: v.object({ guess: v.boolean() }),
  tryChoices: v.object({ reading: READING }),
  browseLabels: nothing,
  saveChoices: v.object({ reading: READING }),
  showLog: nothing,
};

interface Results {
  view: ViewInfo;
  page: RowData[];
  facets: Facet[];
  cellText: string;
  /** False if it was cancelled, or failed as the status says. */
  findSimilar: boolean;
  tryChoices: Trial;
  browseLabels: string[];
  preview: Preview;
  contentStart: ContentStart;
  contentPiece: Uint8Array;
  start: { panel: number; state: PanelState; status: Status };
  /** The ids to show; nothing if the user backed out. */
  chooseColumns: string[] | undefined;
}

type ApiOf<Requests extends Record<string, v.GenericSchema>> = {
  [Name in keyof Requests]: (
    params: v.InferOutput<Requests[Name]>,
  ) => Name extends keyof Results ? Results[Name] : void;
};

export type SessionApi = ApiOf<typeof SESSION_REQUESTS>;
export type HostApi = ApiOf<typeof HOST_REQUESTS>;
export type ViewRequest = v.InferOutput<typeof SESSION_REQUESTS.view>;

export type Notice =
  { kind: "status"; status: Status } | { kind: "command"; command: PanelCommand; column?: string };

export const QUESTION = v.variant("kind", [
  v.object({ kind: v.literal("call"), id: whole, method: v.string(), params: v.unknown() }),
  v.object({ kind: v.literal("cancel"), id: whole }),
]);

/** The params as their schema allows them, with nothing added. Throws for anything else. */
export function checkRequest(method: string, params: unknown): unknown {
  const requests: Record<string, v.GenericSchema> = { ...SESSION_REQUESTS, ...HOST_REQUESTS };
  if (!Object.hasOwn(requests, method)) throw new Error(`The panel has no request "${method}".`);
  const { success, output, issues } = v.safeParse(requests[method], params);
  if (!success)
    throw new Error(
      `The request "${method}" is malformed at ${v.getDotPath(issues[0]) ?? "its top"}.`,
    );
  return output;
}
