// Refuses what only this machine can work out, since Spark would fail on it or give other rows.
import { BinaryFileError } from "../base/errors";
import { READ_FORMATS } from "../base/formats";
import type { Query } from "../base/query";
import { findColumn } from "../table/columns";
import { MEDIA } from "../table/mediaField";
import type { Schemas } from "./expressions";

const NAMES_MEDIA = /^\s*(_media|`_media`)(\.|$)/i;

/** A table may have a `_media` of its own, as an export does. Spark reads that like any column. */
export function refuseMedia({ format, select = [], where = [] }: Query, schemas: Schemas): void {
  const isOurs = READ_FORMATS[format].rowPerFile || schemas.hidden.includes(MEDIA);
  if (!isOurs) return;
  const filtered = where.flatMap((filter) => ("column" in filter ? [filter.column] : []));
  const isStored = (name: string): boolean =>
    !!findColumn({ schema: schemas.schema }, name.replace(/\.\*$/, ""));
  const used = [...filtered, ...select].find((name) => NAMES_MEDIA.test(name) && !isStored(name));
  if (used)
    throw new BinaryFileError(
      `Spark has no column ${used}: the facts of files are read on this machine only. Do without it, or export the rows here and let Spark read the export.`,
    );
}

/** A cluster reads neither a dataset's card nor the classes in its footers. */
export function refuseHub({ dataset }: Query): void {
  if (dataset?.hub)
    throw new BinaryFileError(
      "The splits and class names of a Hugging Face dataset are read on this machine only. Give the cluster the shards with --format parquet, or run there the code that is written for a copy here.",
    );
}
