// What a panel saves, to come back as it was. Users keep this between releases: add fields, never change them.
import * as v from "valibot";
import { FORMATS } from "../core/base/formats";
import { COMPARISONS } from "../core/base/query";
import { FINDING_KINDS } from "./facets";

export const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const between = (least: number, most: number) =>
  v.pipe(v.number(), v.minValue(least), v.maxValue(most));
const texts = v.array(v.string());

const SOURCE = v.object({
  paths: v.pipe(texts, v.nonEmpty()),
  literal: v.boolean(),
  /** A Spark Connect address, without its secrets. */
  remote: v.optional(v.string()),
});

export const DATASET = v.object({
  layout: v.optional(texts),
  nameLayout: v.optional(v.string()),
  labels: v.optional(texts),
  labelsKey: v.optional(v.string()),
  sidecar: v.optional(texts),
  leaveOut: v.optional(texts),
  hub: v.optional(v.string()),
});

export const READING = v.object({
  format: v.picklist(FORMATS),
  options: v.record(v.string(), v.string()),
  dataset: v.optional(DATASET),
});

export const FILTER = v.variant("kind", [
  v.object({
    kind: v.literal("compare"),
    column: v.string(),
    op: v.picklist(COMPARISONS),
    value: v.string(),
  }),
  v.object({ kind: v.literal("in"), column: v.string(), values: v.array(v.nullable(v.string())) }),
  v.object({ kind: v.literal("search"), text: v.string() }),
  v.object({ kind: v.literal("folder"), values: texts }),
  v.object({ kind: v.literal("extension"), values: texts }),
]);

export const SORT = v.object({ column: v.string(), descending: v.boolean() });
export const FINDING = v.picklist(FINDING_KINDS);

/** Only the source is essential. Any other part that makes no sense takes its default. */
const STATE = v.object({
  version: v.literal(1),
  source: SOURCE,
  reading: v.fallback(READING, { format: "binaryFile", options: {} }),
  /** The panel may still choose the reading that shows the files. */
  undecided: v.fallback(v.boolean(), false),
  /** The user turned down what was chosen, and is offered the way back. */
  asSpark: v.fallback(v.optional(v.boolean()), undefined),
  /** The columns of `_media` are added. */
  facts: v.fallback(v.optional(v.boolean()), undefined),
  filters: v.fallback(v.array(FILTER), []),
  finding: v.fallback(v.optional(FINDING), undefined),
  sort: v.fallback(v.optional(SORT), undefined),
  groupBy: v.fallback(v.optional(v.string()), undefined),
  /** The column under each tile: "" for none, and undefined until the user chooses. */
  caption: v.fallback(v.optional(v.string()), undefined),
  layout: v.fallback(v.picklist(["table", "gallery"]), "table"),
  columns: v.fallback(
    v.object({
      order: texts,
      hidden: texts,
      pinned: texts,
      widths: v.array(v.tuple([v.string(), between(1, 1e4)])),
    }),
    { order: [], hidden: [], pinned: [], widths: [] },
  ),
  thumbnailSize: v.fallback(between(16, 512), 56),
  tileSize: v.fallback(between(16, 512), 144),
  /** Undefined until the user chooses. */
  summaryOpen: v.fallback(v.optional(v.boolean()), undefined),
  detailOpen: v.fallback(v.boolean(), false),
  /** The position of the first row on screen. */
  top: v.fallback(whole, 0),
  cursor: v.fallback(whole, 0),
  selection: v.fallback(v.array(v.tuple([whole, whole])), []),
});

export type PanelState = v.InferOutput<typeof STATE>;
export type PanelSource = PanelState["source"];
export type Reading = PanelState["reading"];
export type PanelFilter = PanelState["filters"][number];
export type Sort = v.InferOutput<typeof SORT>;

export function newState(source: PanelSource, options: Reading["options"]): PanelState {
  return v.parse(STATE, {
    version: 1,
    source,
    reading: { format: "binaryFile", options },
    undecided: true,
  });
}

export function restoreState(saved: unknown): PanelState | undefined {
  const { success, output } = v.safeParse(STATE, saved);
  return success ? output : undefined;
}
