// The texts of sidecars, as a column.
import { sparkPath } from "../base/locations";
import { formatBytes } from "../base/words";
import { readContents, skipOrThrow, UnreadableFile, type ReadContext } from "../sources/contents";
import { fileAt, type Entries, type FileIndex } from "../table/fileIndex";
import { allRows, keepRows, type AddedColumn, type ReadOptions } from "../table/table";
import { field, type Value } from "../table/types";
import { MOST_SIDECAR_BYTES, type Sidecars } from "./sidecars";

async function readTexts(
  files: Entries,
  wanted: Uint32Array,
  context: ReadContext,
  options: ReadOptions,
): Promise<Value[]> {
  const { decodeSavedText } = await import("../formats/labels/savedText");
  const texts = new Array<Value>(wanted.length).fill(null);
  const index: FileIndex = { entries: files, rows: wanted, partitions: [] };
  const refuse = (row: number, why: string): void =>
    skipOrThrow(
      new UnreadableFile(sparkPath(fileAt(index, row).path), why),
      context.options,
      options,
    );
  const small = keepRows(allRows(wanted.length), (row) => {
    const fits = files.sizes[wanted[row]] <= MOST_SIDECAR_BYTES;
    if (!fits)
      refuse(
        row,
        `it is larger than the limit of ${formatBytes(MOST_SIDECAR_BYTES)} for a sidecar`,
      );
    return fits;
  });
  const unlimited = { ...context, options: { ...context.options, maxLength: Infinity } };
  for await (const contents of readContents(index, small, unlimited, {
    ...options,
    streaming: false,
  })) {
    for (const [i, row] of contents.rows.entries()) {
      const bytes = contents.files[i].bytes as Uint8Array;
      texts[row] = bytes.length ? (decodeSavedText(bytes)?.text ?? null) : "";
      if (texts[row] === null) refuse(row, "it is a sidecar, but does not hold text");
    }
  }
  return texts;
}

/** The texts are read only for the rows that are asked for. */
export function sidecarColumn(
  { extension, files, of }: Sidecars,
  context: ReadContext,
): AddedColumn {
  return {
    field: field(extension, "string"),
    async read(entries, options) {
      const places = keepRows(allRows(entries.length), (i) => of[entries[i]] >= 0);
      const texts = await readTexts(
        files,
        places.map((i) => of[entries[i]]),
        context,
        options,
      );
      const values = new Array<Value>(entries.length).fill(null);
      for (const [i, place] of places.entries()) values[place] = texts[i];
      return values;
    },
  };
}
