// The bytes of one cell, whether they are a file or a value in a table.
import { BinaryFileError, withPathInErrors } from "../../core/base/errors";
import type { Raster } from "../../core/media/common/raster";
import { decodeText } from "../../core/media/common/text";
import { sniff } from "../../core/media/sniff";
import { withFile } from "../../core/storage/port/reading";
import type { OpenFile } from "../../core/storage/port/storage";
import { findColumn, quoteColumnName } from "../../core/table/columns";
import { fileAt } from "../../core/table/fileIndex";
import type { ContentStart } from "../../protocol/data";
import { isBinary } from "../view/columns";
import type { View } from "../view/panelTable";

export interface CellPlace {
  view: View;
  row: number;
  column: string;
}

export interface Content extends Pick<OpenFile, "size" | "read" | "localPath"> {
  /** Present if the bytes are the pixels of Spark's `image` struct. */
  raster?: Raster;
  isNull?: boolean;
}

const START_BYTES = 64 << 10;
const HEX_BYTES = 4096;
/** Small enough that passing one on never holds up the extension host. */
const PIECE_BYTES = 2 << 20;

async function readValue(
  { view: { panelTable, table }, row, column: id }: CellPlace,
  signal: AbortSignal,
): Promise<Content> {
  const column = panelTable.columns.find((each) => each.id === id && isBinary(each))?.column;
  if (!column) throw new BinaryFileError(`The table has no binary column ${id}.`);
  // Beside `data` in Spark's `image` struct.
  const shape = ["width", "height", "nChannels"].flatMap(
    (name) => findColumn(table, quoteColumnName([...column.source.slice(0, -1), name])) ?? [],
  );
  const batches = table.batches([column, ...shape], Uint32Array.of(row), { signal });
  for await (const { columns } of batches) {
    const [value] = columns[0];
    const data = (value ?? new Uint8Array(0)) as Uint8Array;
    const [width, height, channels] = columns.slice(1).map(([size]) => Number(size));
    const isRaster =
      [1, 3, 4].includes(channels) && data.length > 0 && data.length === width * height * channels;
    return {
      size: data.length,
      isNull: value === null,
      read: async (start, end) => data.subarray(start, end),
      raster: isRaster ? { data, width, height, channels } : undefined,
    };
  }
  throw new BinaryFileError("The row could not be read.");
}

export async function withContent<Result>(
  place: CellPlace,
  signal: AbortSignal,
  use: (content: Content) => Promise<Result>,
): Promise<Result> {
  const { panelTable, table } = place.view;
  const isAdded = panelTable.columns.some(({ id, added }) => added && id === place.column);
  if (!table.rowPerFile || isAdded) return use(await readValue(place, signal));
  const file = fileAt(table.files, place.row);
  return withPathInErrors("read", file.path, () =>
    withFile(panelTable.loaded!.storages, file, use),
  );
}

export function readStart(place: CellPlace, signal: AbortSignal): Promise<ContentStart> {
  return withContent(place, signal, async ({ size, read }) => {
    const start = await read(0, Math.min(size, START_BYTES));
    const sniffed = await sniff(start);
    return {
      size,
      sniffed,
      head: start.subarray(0, HEX_BYTES),
      text: sniffed.mime.startsWith("text/") ? decodeText(start) : undefined,
    };
  });
}

export function readPiece(
  place: CellPlace,
  offset: number,
  signal: AbortSignal,
): Promise<Uint8Array> {
  return withContent(place, signal, ({ size, read }) =>
    read(Math.min(offset, size), Math.min(offset + PIECE_BYTES, size)),
  );
}
