// What the extension host and a panel's process say to each other.
import type { ExportTarget, Language } from "../core/base/query";
import type { ExportSummary } from "../core/export/summary";
import type { Outcome } from "../protocol/data";
import type { SessionApi } from "../protocol/methods";
import type { Selection } from "../protocol/selection";
import type { PanelSource, Reading } from "../protocol/state";
import type { Trial } from "../protocol/trial";
import type { CheckCacheSettings } from "./check/recordFiles";
import type { CacheSettings } from "./content/thumbnailCache";
import type { ListedReason } from "./load/tableNotes";
import type { Scope } from "./view/panelTable";

export type { Scope };

/** How long a stopped export may take to remove what it wrote. */
export const FAREWELL_MS = 20_000;

/** The first message that the process gets. */
export interface SessionSettings {
  source: PanelSource;
  /** The source's `remote`, with its secrets. */
  connection?: string;
  reading: Reading;
  /** Where the reading comes from, if that is worth saying. */
  note?: string;
  detectFormat: boolean;
  /** Whether the first load guesses. */
  adjustOptions: boolean;
  /** Whether the columns of `_media` are wanted. */
  facts?: boolean;
  cache: CacheSettings;
  /** Without it, a check's results are remembered only until the panel closes. */
  checkCache?: CheckCacheSettings;
}

/** Some rows of a view. */
export interface Picked {
  view: number;
  selection: Selection;
}

export interface ExportRequest extends Picked {
  scope: Scope;
  target: ExportTarget;
}

export interface ExportResult {
  outcome: Outcome;
  summary?: ExportSummary;
}

/** The host may ask for more than the webview may: these take or give paths. */
export interface ProcessApi extends SessionApi {
  pathsOf(params: Picked & { most: number }): string[];
  /** In the order of `pathsOf`: the bytes of the rows that are members of archives. */
  memberCopies(params: Picked): (Uint8Array | undefined)[];
  spreadsheetText(params: Picked & { columns: string[] }): string;
  code(params: { view: number; language: Language | "command" }): string;
  skippedText(params: { reason: ListedReason }): string;
  tryChoices(params: { reading: Reading }): Trial;
  /** `root` is the folder that the rows come from, or their one file. */
  exportFacts(params: { view: number }): {
    root: string;
    partitionable: string[];
    /** Those that a Hugging Face export turns into classes only when asked to. */
    classColumns: string[];
    filtered: number;
  };
  check(params: { near?: boolean }): void;
  saveFindings(params: { path: string }): void;
  exists(params: { path: string }): boolean;
  runExport(params: ExportRequest): ExportResult;
  close(params: object): void;
}
