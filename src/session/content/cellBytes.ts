// The bytes of one cell, whether they are a file or a value in a table.
import { BinaryFileError, withPathInErrors } from "../../core/base/errors";
import { decodeText } from "../../core/media/common/text";
import { sniff } from "../../core/media/sniff";
import { withFile } from "../../core/storage/port/reading";
import type { OpenFile } from "../../core/storage/port/storage";
import { fileAt } from "../../core/table/fileIndex";
import type { ContentStart } from "../../protocol/data";
import { isBinary } from "../view/columns";
import type { View } from "../view/panelTable";
import { cellContent, shapeColumns, type Pixels } from "./cellPixels";

export interface CellPlace {
  view: View;
  row: number;
  column: string;
}

export interface Content extends Pick<OpenFile, "size" | "read" | "localPath"> {
  /** Present if the bytes are a decoded picture. */
  pixels?: Pixels;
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
  const wanted = [column, ...shapeColumns(table, column)];
  for await (const { columns } of table.batches(wanted, Uint32Array.of(row), { signal })) {
    const [value, ...sizes] = columns.map(([cell]) => cell);
    const { bytes, pixels } = cellContent(column, value, sizes);
    return {
      size: bytes.length,
      isNull: value === null,
      read: async (start, end) => bytes.subarray(start, end),
      pixels,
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
