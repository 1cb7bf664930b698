import { archiveTypeOf } from "../base/archivePaths";
import { joinPath, sparkPath } from "../base/locations";
import { msToMicros } from "../base/time/timestamps";
import { IMAGE_EXTENSIONS } from "../media/kinds";
import type { Scan } from "../scan/scan";
import { describeSkipped, skippedEntries } from "../scan/skipped";
import { composeTable } from "../table/compose";
import { entryName, namesHolding, type FileIndex } from "../table/fileIndex";
import { keepMarked, type Table, type Vector } from "../table/table";
import { field, type Field, type Value } from "../table/types";
import { readContents, UnreadableFile, type ReadContext, type ReadFile } from "./contents";
import { fileColumns } from "./fileColumns";
import type { ScannedTable } from "./sourceModule";

const CONTENT_ANNOTATION = "spark.contentAnnotation";

/** For `namesHolding`. A dot that starts a name begins no extension. */
const IMAGE_ENDING = new RegExp(`[^/]\\.(?:${[...IMAGE_EXTENSIONS].join("|")})(?=/|$)`, "gi");

const FROM_FILE: Record<string, (file: ReadFile) => Value> = {
  modificationTime: ({ time }) => msToMicros(time),
  length: ({ bytes }) => bytes.length,
  content: ({ bytes }) => bytes,
};

/** The `path` column. Rows near each other share the folder's text. */
function pathVector({ entries, rows }: FileIndex): Vector {
  let folder = -1;
  let prefix = "";
  return {
    // An archive's members come in its own order.
    ascending: !entries.places,
    at(row) {
      const entry = rows[row];
      if (entries.folderOf[entry] !== folder) {
        folder = entries.folderOf[entry];
        prefix = joinPath(sparkPath(entries.folders[folder].path), "");
      }
      return prefix + entryName(entries, entry);
    },
  };
}

/** As on Databricks: the option `mimeType`, or else `image/*` when every file has an image extension. */
function contentMimeType(
  { entries, rows }: FileIndex,
  mimeType: string | undefined,
): string | undefined {
  if (mimeType !== undefined || !rows.length) return mimeType;
  const isImage = namesHolding(entries, IMAGE_ENDING);
  return keepMarked(rows, isImage, 0).length ? undefined : "image/*";
}

function contentField(index: FileIndex, option: string | undefined): Field {
  let metadata: Field["metadata"];
  return {
    ...field("content", "binary"),
    // It takes a look at every name, which a count has no use for.
    get metadata() {
      if (metadata) return metadata;
      const mimeType = contentMimeType(index, option);
      metadata = mimeType ? { [CONTENT_ANNOTATION]: JSON.stringify({ mimeType }) } : {};
      return metadata;
    },
  };
}

export function binaryTable(index: FileIndex, context: ReadContext): Table {
  const { entries, rows } = index;
  const dataFields = [
    field("path", "string"),
    field("modificationTime", "timestamp"),
    field("length", "long"),
    contentField(index, context.options.mimeType),
  ];
  const shared = fileColumns(dataFields, index);
  const listed: Record<string, Vector | undefined> = {
    path: pathVector(index),
    modificationTime: { at: (row) => msToMicros(entries.times[rows[row]]) },
    length: { at: (row) => entries.sizes[rows[row]] },
  };
  return composeTable({
    ...shared,
    rowCount: rows.length,
    zone: context.options.sessionZone,
    files: index,
    rowPerFile: true,
    listed: (column) => shared.listed(column) ?? listed[column.source[0]],
    refreshed: new Set(
      ["modificationTime", "length"].filter((name) => !shared.partitionColumns.includes(name)),
    ),
    async *read(columns, wanted, options) {
      for await (const { rows, files } of readContents(index, wanted, context, options)) {
        yield { rows, columns: columns.map(({ source }) => files.map(FROM_FILE[source[0]])) };
      }
    },
  });
}

/** Nobody knows how many rows a damaged archive has, so not even a count may pass over it. */
function refuseDamagedArchives(scan: Scan): void {
  if (!scan.options.archives || scan.options.ignoreCorruptFiles) return;
  for (const entry of skippedEntries(scan, "unreadable")) {
    const { path, cause } = describeSkipped(scan, entry);
    if (archiveTypeOf(path)) throw new UnreadableFile(path, cause!);
  }
}

export async function fromScan(scan: Scan, context: ReadContext): Promise<ScannedTable> {
  refuseDamagedArchives(scan);
  return { scan, table: binaryTable(scan.index, context) };
}
