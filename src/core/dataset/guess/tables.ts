// Recognises a folder that is a Delta or Parquet table, not files to show one by one.
import { extensionOf } from "../../base/locations";
import { withOptions, type Reading } from "../../base/query";
import { Verdict } from "../../scan/reasons";
import type { Walk } from "../../scan/walkRecord";
import { entryName } from "../../table/fileIndex";
import { ONLY_PARQUET } from "./sparkOptions";

/** What a published dataset has beside its Parquet files. */
const DATASET_PAPERS = /^(README|LICEN[CS]E|dataset_infos?\.json$)/i;

function isDeltaTable({ entries, inputs: { patterns } }: Walk): boolean {
  const [{ base, glob }] = patterns;
  if (patterns.length > 1 || glob) return false;
  return entries.folders.some(
    ({ path, names }) => path === base && `/${names}/`.includes("/_delta_log/"),
  );
}

/** How to read the walk if it is a Delta or Parquet table. */
function tableReading(walk: Walk): Reading | undefined {
  if (isDeltaTable(walk)) return { format: "delta", options: {} };
  const { entries, order, verdicts } = walk;
  const isFile = (entry: number): boolean => verdicts[entry] === Verdict.Row;
  const isParquet = (entry: number): boolean =>
    extensionOf(entryName(entries, entry)) === "parquet";
  const isOther = (entry: number): boolean => isFile(entry) && !isParquet(entry);
  const isPaper = (entry: number): boolean => DATASET_PAPERS.test(entryName(entries, entry));
  if (order.some((entry) => isOther(entry) && !isPaper(entry))) return undefined;
  if (!order.some((entry) => isFile(entry) && isParquet(entry))) return undefined;
  return {
    format: "parquet",
    options: order.some(isOther) ? withOptions({}, ONLY_PARQUET.options) : {},
  };
}

/** The settings' options are for choosing among raw files. On a table they would lose rows or columns. */
export function generalOptions(options: Reading["options"]): Reading["options"] {
  const isGeneral = ([name]: string[]): boolean =>
    /^(spark\.sql\.|timeZone$|anonymous$|requesterPays$)/i.test(name);
  return Object.fromEntries(Object.entries(options).filter(isGeneral));
}

export function detectReading(walk: Walk, options: Reading["options"]): Reading {
  const table = tableReading(walk);
  if (!table) return { format: "binaryFile", options };
  return { ...table, options: { ...generalOptions(options), ...table.options } };
}
