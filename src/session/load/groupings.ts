// What a local table's rows can be counted and grouped by.
import { findAdded } from "../../core/table/added";
import { nestedVector } from "../../core/table/compose";
import type { Table, Vector } from "../../core/table/table";
import { isScalar, type Value } from "../../core/table/types";
import type { Grouping } from "../../protocol/data";
import { columnFacet } from "../../protocol/facets";
import type { ShownColumn } from "../view/columns";
import { isList, itemsOf } from "../view/lists";

/** A Parquet table's columns that might be classes. */
const MOST_CLASS_COLUMNS = 6;
/** The added columns that the summary counts unasked. */
const MOST_COUNTED = 8;
const SAMPLED_FILES = 5000;
/** With more distinct values than both of these, a column holds captions or measures, not classes. */
const FEW_VALUES = 3;
const MOST_DISTINCT_SHARE = 0.75;
/** More numbers than this are measures, such as the corners of boxes, unless the name says otherwise. */
const MOST_NUMBERED_CLASSES = 50;
const CLASS_NAME = /label|class|categor|target|^_c1$/i;

function looksLikeClasses(name: string, { at }: Vector, entries: Uint32Array): boolean {
  const distinct = new Set<Value>();
  const step = Math.ceil(entries.length / SAMPLED_FILES);
  let seen = 0;
  // Neighbours are taken in pairs, so that one of very many class folders is still seen to repeat.
  for (let row = 0; row < entries.length; row += 2 * step) {
    for (const entry of entries.subarray(row, row + 2)) {
      const items = itemsOf(at(entry)).filter((item) => item !== null);
      for (const item of items) distinct.add(item);
      seen += items.length;
    }
  }
  const numbers = [...distinct].filter(
    (item) => typeof item === "number" || typeof item === "bigint",
  );
  if (numbers.length > MOST_NUMBERED_CLASSES && !CLASS_NAME.test(name)) return false;
  return distinct.size <= Math.max(FEW_VALUES, seen * MOST_DISTINCT_SHARE);
}

/** False for sidecars, whose values would take opening every one of them. */
function holdsClasses(table: Table, { column, title }: ShownColumn): boolean {
  const added = findAdded(table, column)!;
  if (!("byEntry" in added)) return false;
  return looksLikeClasses(
    title,
    nestedVector(added.field, column, added.byEntry),
    table.files.rows,
  );
}

function grouping({ id, title }: ShownColumn): Grouping {
  return { facet: columnFacet(id), title };
}

function addedGroupings(table: Table, columns: ShownColumn[]): Grouping[] {
  const countable = columns.filter(
    ({ added, column }) => added && (isScalar(column.type) || isList(column)),
  );
  let counted = 0;
  return countable.map((shown) => {
    if (counted === MOST_COUNTED || !holdsClasses(table, shown))
      return { ...grouping(shown), onRequest: true };
    counted++;
    return grouping(shown);
  });
}

function mayBeClass({ look, partition, added, column }: ShownColumn): boolean {
  return (
    !partition &&
    !added &&
    look !== "path" &&
    column.source.length === 1 &&
    column.name !== "length" &&
    /^(string|boolean|byte|short|integer|long|date)$/.test(column.type.kind)
  );
}

export function groupingsOf(table: Table, columns: ShownColumn[], searchable: boolean): Grouping[] {
  const classesFirst = columns
    .filter(mayBeClass)
    .sort((a, b) => Number(!a.classes) - Number(!b.classes));
  const stored = table.rowPerFile ? [] : classesFirst.slice(0, MOST_CLASS_COLUMNS);
  return [
    ...columns.filter(({ partition, column }) => partition && isScalar(column.type)).map(grouping),
    ...addedGroupings(table, columns),
    ...columns.filter(({ fact }) => fact === "values").map(grouping),
    ...stored.map(grouping),
    ...(searchable ? ["folder", "extension"] : []).map((facet) => ({ facet, title: facet })),
  ];
}
