// A dataset's choices as the editor holds them, and back.
import { tidyChoices, withOptions, type DatasetChoices } from "../../src/protocol/shared";
import type { Reading } from "../../src/protocol/state";

const ANY = "*";
const ONE_COLUMN = /^\{([^{}]*)\}$/;
/** A comma ends an item, unless it is escaped or inside a glob's braces. */
const LIST_ITEM = /(?:\\.|\{[^}]*\}|[^,])+/g;

export interface Draft extends Omit<DatasetChoices, "layout"> {
  /** The last layout, a pattern for each folder level. */
  levels: string[];
  /** The layouts before it, with the columns' names as they were when the editor opened. */
  exceptions: string[];
}

function splitLevels(pattern: string): string[] {
  return pattern.split(/[/\\]/).filter((level) => level && level !== ".");
}

export function draftOf({ dataset = {} }: Reading): Draft {
  const { layout = [], ...others } = dataset;
  return { ...others, levels: splitLevels(layout.at(-1) ?? ""), exceptions: layout.slice(0, -1) };
}

/** The name that a folder must have, if the level asks for nothing else. */
export function requiredName(level = ANY): string | undefined {
  return /[{}*]/.test(level) ? undefined : level;
}

/** What a level's field shows: a column's name, or else a pattern that mixes text and columns. */
export function levelText(level = ANY): string {
  if (level === ANY || requiredName(level)) return "";
  return ONE_COLUMN.exec(level)?.[1] ?? level;
}

export function withLevel({ levels }: Draft, depth: number, typed: string): string[] {
  const text = typed.replace(/[/\\]/g, "").trim() || ANY;
  const length = Math.max(levels.length, depth + 1);
  const padded = Array.from({ length }, (_, i) => levels[i] ?? ANY);
  return padded.with(depth, /[{}*]/.test(text) ? text : `{${text}}`);
}

/** The exceptions follow when a level is renamed. */
export function exceptionsOf({ levels, exceptions }: Draft, opened: Reading): string[] {
  const before = draftOf(opened).levels;
  const renamed = (level: string): string =>
    ONE_COLUMN.test(level) && before.includes(level) ? levels[before.indexOf(level)] : level;
  return exceptions.map((pattern) => splitLevels(pattern).map(renamed).join("/"));
}

function layoutOf(draft: Draft, opened: Reading): string[] {
  const length = draft.levels.findLastIndex((level) => level !== ANY) + 1;
  const usual = draft.levels.slice(0, length).join("/");
  const layout = [...exceptionsOf(draft, opened), usual].filter(Boolean);
  return layout.some((pattern) => /[{}]/.test(pattern)) ? layout : [];
}

/** `opened` is the reading that the draft began as. */
export function readingOf(draft: Draft, opened: Reading): Reading {
  const { nameLayout, labels, sidecar, leaveOut, hub } = draft;
  const layout = layoutOf(draft, opened);
  const labelsKey = labels?.length ? draft.labelsKey : undefined;
  const dataset = tidyChoices({ layout, nameLayout, labels, labelsKey, sidecar, leaveOut, hub });
  // A layout reads subfolders. Giving up its columns should not give up their files.
  const losesLayout = !!opened.dataset?.layout && !layout.length;
  const options = withOptions(opened.options, losesLayout ? { recursiveFileLookup: "true" } : {});
  return { format: opened.format, options, dataset };
}

export function splitList(text: string): string[] {
  return (text.match(LIST_ITEM) ?? []).map((item) => item.trim()).filter(Boolean);
}

export function joinList(items: string[] = []): string {
  const escaped = (item: string): string =>
    item.replace(/\\.|\{[^}]*\}|,/g, (found) => (found === "," ? "\\," : found));
  return items.map(escaped).join(", ");
}
