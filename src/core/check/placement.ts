// Which split a row is in, and what its label is: by its columns, or else by its folders' names.
import { splitNamedIn, wordsOf } from "../base/splits";
import { isPlainSplitName } from "../dataset/guess/folderNames";
import { classesOf } from "../formats/parquet/features";
import { wholeColumn } from "../table/columns";
import type { Table } from "../table/table";
import { formatValue } from "../table/text";
import { isNumberList, mapItems, type Field } from "../table/types";
import { placementByFolders, type Placement, type PlacementOf } from "./folderPlacement";
import type { Subjects } from "./subjects";

const SPLIT_COLUMN = /^(split|splits|set|subset|partition|phase|stage|usage)$/i;
const LABEL_WORD = /^(labels?|class(es)?|category|categories|targets?|tags?)$/;
const LABEL_TYPES = /^(string|boolean|byte|short|integer|long|array)$/;
/** Columns that tell files apart, or say where they came from, and not what they show. */
const NOT_LABEL_WORD =
  /^(id|url|uri|path|file|filename|hash|date|time|year|month|day|hour|width|height|size|length|source|camera|batch|shard|fold|caption|text|description)$/;
/** This many rows show whether a column holds splits or classes. */
const SAMPLED_ROWS = 2000;

interface TextColumn {
  name: string;
  at(row: number): string | undefined;
  /** The values of some rows from all over the table. */
  sample: string[];
}

async function textColumn(table: Table, field: Field, signal?: AbortSignal): Promise<TextColumn> {
  const vector = await table.vector(wholeColumn(field), signal);
  const classes = classesOf(field);
  function at(row: number): string | undefined {
    const value = vector.at(row);
    if (value === null || value === "") return undefined;
    if (classes) return classes[Number(value)];
    // The order of a file's several labels means nothing.
    if (Array.isArray(value) || isNumberList(value))
      return mapItems(value, String).sort().join(", ") || undefined;
    return formatValue(value, field.type, table.zone);
  }
  const step = Math.ceil(table.rowCount / SAMPLED_ROWS);
  const sampled = Array.from({ length: Math.floor(table.rowCount / step) }, (_, i) => at(i * step));
  return { name: field.name, at, sample: sampled.filter((text) => text !== undefined) };
}

/** Partitions and added columns but sidecars; of a Parquet or Delta table, any that could be one. */
function describingFields({
  schema,
  rowPerFile,
  partitionColumns,
  classColumns = [],
  added = [],
}: Table): Field[] {
  const known = added.flatMap((column) => ("byEntry" in column ? [column.field.name] : []));
  const names = [...partitionColumns, ...classColumns, ...known];
  return schema
    .filter(({ type }) => LABEL_TYPES.test(type.kind))
    .filter(({ type }) => type.kind !== "array" || LABEL_TYPES.test(type.element.kind))
    .filter((field) => names.includes(field.name) || (!rowPerFile && isTelling(field)));
}

function isNamedAsLabel(name: string): boolean {
  return wordsOf(name).some((word) => LABEL_WORD.test(word));
}

function isTelling(field: Field): boolean {
  return SPLIT_COLUMN.test(field.name) || isNamedAsLabel(field.name) || !!classesOf(field);
}

function holdsSplits({ name, sample }: TextColumn): boolean {
  if (/^split$/i.test(name)) return true;
  const values = [...new Set(sample)];
  const named = values.filter(SPLIT_COLUMN.test(name) ? splitNamedIn : isPlainSplitName);
  return named.length > 0 && (SPLIT_COLUMN.test(name) || named.length === values.length);
}

/** Those named as labels. Without one, those whose values repeat as classes do. */
function labelColumns(columns: TextColumn[]): TextColumn[] {
  const named = columns.filter(({ name }) => isNamedAsLabel(name));
  if (named.length) return named;
  const possible = columns.filter(
    ({ name }) => !wordsOf(name).some((word) => NOT_LABEL_WORD.test(word)),
  );
  if (possible.length === 1) return possible;
  return possible.filter(({ sample }) => new Set(sample).size * 2 <= sample.length);
}

export async function findPlacements(
  table: Table,
  subjects: Subjects,
  signal?: AbortSignal,
): Promise<PlacementOf> {
  const columns: TextColumn[] = [];
  for (const field of describingFields(table)) columns.push(await textColumn(table, field, signal));
  const split = columns.find(holdsSplits);
  const labels = labelColumns(columns.filter((column) => column !== split));
  const byFolders =
    split && labels.length ? undefined : placementByFolders(subjects, table.rowCount);
  return (row) => {
    const ofFolders = byFolders?.(row);
    const values = labels.map(({ name, at }) => [name, at(row)]).filter(([, text]) => text);
    return {
      split: split ? split.at(row) : ofFolders!.split,
      labels: labels.length
        ? (Object.fromEntries(values) as Placement["labels"])
        : ofFolders!.labels,
    };
  };
}
