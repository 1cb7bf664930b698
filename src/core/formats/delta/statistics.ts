// An `add` action's statistics. Readers skip files by them, so bounds that are in doubt are left out.
import type { Int } from "../../base/integers";
import { microsToMs } from "../../base/time/timestamps";
import { DAY_MS, UTC } from "../../base/time/zone";
import { findColumn } from "../../table/columns";
import { formatValue } from "../../table/text";
import { isScalar, sameName, type DataType, type Value } from "../../table/types";
import type { LeafSummary } from "../parquet/leafSummary";
import type { Metadata } from "./log";
import { integerOf } from "./properties";
import { leafSlots, type LeafSlot, type Slot } from "./slots";

const INDEXED_COLUMNS = 32;
/** Spark keeps 32 characters, but the paths of one table seldom differ that early. */
const TEXT_PREFIX = 128;
const LAST_CODE_POINT = 0x10ffff;

export interface StatisticsPlan {
  leaves: LeafSlot[];
  textPrefix: number;
}

type Side = "min" | "max";
/** JSON text, and where in the nested objects it goes. */
type Entry = [path: string[], json: string];

function startsWith(path: string[], start: string[]): boolean {
  return start.length <= path.length && start.every((name, i) => sameName(name, path[i]));
}

function hasBounds({ slot }: LeafSlot): boolean {
  return isScalar(slot.type) && slot.type.kind !== "void";
}

/** Readers count columns in different ways. Counting only whole columns that have bounds covers each of them. */
function firstColumns(slots: Slot[], count: number): string[][] {
  const paths: string[][] = [];
  let counted = 0;
  for (const slot of slots) {
    if (counted === count) break;
    paths.push([slot.name]);
    if (leafSlots([slot]).some(hasBounds)) counted++;
  }
  return paths;
}

function indexedColumns(metadata: Metadata, slots: Slot[]): string[][] {
  const listed = metadata.configuration?.["delta.dataSkippingStatsColumns"];
  const count = integerOf(metadata, "delta.dataSkippingNumIndexedCols") ?? INDEXED_COLUMNS;
  if (typeof listed !== "string") return firstColumns(slots, count);
  const names = listed.match(/(?:`[^`]*`|[^,])+/g) ?? [];
  const columns = names.flatMap((name) => findColumn({ schema: slots }, name.trim()) ?? []);
  return columns.map(({ source }) => source);
}

/** `slots` are the columns that are not partitions. Those that cluster the table always have statistics. */
export function planStatistics(
  metadata: Metadata,
  slots: Slot[],
  clustering: string[][],
): StatisticsPlan {
  const indexed = indexedColumns(metadata, slots);
  const isWanted = ({ path, physicalPath }: LeafSlot): boolean =>
    indexed.some((column) => startsWith(path, column)) ||
    clustering.some((column) => startsWith(physicalPath, column));
  return {
    leaves: leafSlots(slots).filter(isWanted),
    textPrefix: integerOf(metadata, "delta.dataSkippingStringPrefixLength") ?? TEXT_PREFIX,
  };
}

/** A greatest text that is cut has its last character raised, so that it stays above the whole. */
function textBound(text: string, side: Side, length: number): string | undefined {
  // Going through UTF-8 mends a lone surrogate, as writing the file did.
  const start = Buffer.from(text.slice(0, 2 * length + 2)).toString();
  const points = Array.from(start, (character) => character.codePointAt(0)!);
  if (points.length <= length) return start;
  const kept = points.slice(0, length);
  if (side === "max") {
    while (kept.at(-1) === LAST_CODE_POINT) kept.pop();
    const last = kept.pop();
    if (last === undefined) return undefined;
    kept.push(last === 0xd7ff ? 0xe000 : last + 1);
  }
  return kept.map((point) => String.fromCodePoint(point)).join("");
}

/** Readers spell other years differently, so only those from 1 to 9999 are given. */
function isoTime(ms: number): string | undefined {
  const date = new Date(ms);
  const year = date.getUTCFullYear();
  return year >= 1 && year <= 9999 ? date.toISOString() : undefined;
}

/** Not every reader allows for a greatest time that was cut to milliseconds, so it is rounded up. */
function timeBound(micros: Int, side: Side): string | undefined {
  return isoTime(side === "min" ? microsToMs(micros) : -microsToMs(-micros));
}

function boundJson(value: Value, type: DataType, side: Side, prefix: number): string | undefined {
  const quoted = (text?: string): string | undefined =>
    text === undefined ? undefined : JSON.stringify(text);
  switch (type.kind) {
    case "string":
      return quoted(textBound(value as string, side, prefix));
    case "date":
      return quoted(isoTime((value as number) * DAY_MS)?.slice(0, 10));
    case "timestamp":
      return quoted(timeBound(value as Int, side));
    case "timestamp_ntz":
      return quoted(timeBound(value as Int, side)?.slice(0, -1));
    case "float":
    case "double":
      // Readers disagree on where NaN lies.
      if (Number.isNaN(value)) return undefined;
      if (!Number.isFinite(value)) return quoted(String(value as number));
      return Object.is(value, -0) ? "-0.0" : (value as number).toExponential();
    default:
      return formatValue(value, type, UTC);
  }
}

/** Built as text, because `JSON.stringify` cannot write a long or a decimal exactly. */
function objectJson(entries: Entry[]): string {
  const byName = new Map<string, Entry[]>();
  for (const [[name, ...rest], json] of entries) {
    if (!byName.has(name)) byName.set(name, []);
    byName.get(name)!.push([rest, json]);
  }
  const members = [...byName].map(([name, inner]) => {
    const [[rest, json]] = inner;
    return `${JSON.stringify(name)}:${rest.length ? objectJson(inner) : json}`;
  });
  return `{${members.join(",")}}`;
}

type Summed = LeafSlot & LeafSummary;

/** All or none: where a file has bounds for only some columns, delta-rs skips it on a filter of the others. */
function boundEntries(leaves: Summed[], textPrefix: number): Entry[] {
  const entries: Entry[] = [];
  for (const { slot, physicalPath, bounds } of leaves.filter(({ bounds }) => bounds.length)) {
    const [least, greatest = least] = bounds;
    const min = boundJson(least, slot.type, "min", textPrefix);
    const max = boundJson(greatest, slot.type, "max", textPrefix);
    if (min === undefined || max === undefined) return [];
    entries.push([["minValues", ...physicalPath], min], [["maxValues", ...physicalPath], max]);
  }
  return entries;
}

export function formatStatistics(
  { leaves, textPrefix }: StatisticsPlan,
  rows: number,
  summaries: LeafSummary[],
): string {
  const byPath = new Map(summaries.map((summary) => [JSON.stringify(summary.path), summary]));
  const summed = leaves.flatMap((leaf) => {
    // Lists and maps have summaries only of what is inside them.
    const summary = byPath.get(JSON.stringify(leaf.physicalPath));
    return summary && leaf.slot.type.kind !== "void" ? [{ ...summary, ...leaf }] : [];
  });
  return objectJson([
    [["numRecords"], String(rows)],
    ...boundEntries(summed, textPrefix),
    ...summed.map(({ physicalPath, nulls }): Entry => [["nullCount", ...physicalPath], `${nulls}`]),
  ]);
}
