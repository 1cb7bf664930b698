// Where a page's strips or tiles lie. Both are blocks here.
import { mapOrdered } from "../../../base/threads/ordered";
import type { MediaFile } from "../../common/file";
import { Tag } from "./directories";
import { Compression, numberOf, Photometric, type Page } from "./pages";

export interface Layout {
  page: Page;
  blockWidth: number;
  blockHeight: number;
  across: number;
  down: number;
  planes: number;
  /** The bands in one block. */
  blockBands: number;
  /** Of one row of a block, decompressed. */
  rowBytes: number;
  blockAt(plane: number, row: number, column: number): Block;
  /** Whether some block lies past the file's end. */
  isCut: boolean;
}

export interface Block {
  plane: number;
  /** Of its first pixel. */
  left: number;
  top: number;
  rows: number;
  /** Equal for a block that a sparse file leaves out. */
  start: number;
  end: number;
}

export const CUT_PIXELS = "it ends before its last pixels";
/** A longer strip without compression is read row by row, as is a first one that is cut. */
const LONG_STRIP_BYTES = 1 << 20;
/** Blocks that follow one another are fetched together, up to this much. */
const RUN_BYTES = 4 << 20;
const READS_AT_ONCE = 8;

export async function layoutOf(page: Page, fileSize: number): Promise<Layout> {
  const { directory, width, height, tiled } = page;
  const blockWidth = tiled ? await numberOf(directory, Tag.TileWidth, 0) : width;
  const storedHeight = tiled
    ? await numberOf(directory, Tag.TileHeight, 0)
    : Math.min((await numberOf(directory, Tag.RowsPerStrip, height)) || height, height);
  const hasTileTags = directory.has(Tag.TileOffsets);
  const offsets = await directory.numbers(hasTileTags ? Tag.TileOffsets : Tag.StripOffsets);
  const lengths = await directory.numbers(hasTileTags ? Tag.TileByteCounts : Tag.StripByteCounts);
  const planes = page.planar ? page.bands : 1;
  const across = Math.ceil(width / blockWidth);
  const storedDown = Math.ceil(height / storedHeight);
  if (offsets.length < planes * across * storedDown)
    throw new Error(`its tags list too few ${tiled ? "tiles" : "strips"}`);

  const blockBands = page.bands / planes;
  const rowBytes = Math.ceil((blockWidth * blockBands * page.bits) / 8);
  // The length of these follows from their size, and writers often misstate it.
  const isPlain =
    page.compression === Compression.None && page.photometric !== Photometric.YCbCr && rowBytes > 0;
  const stripBytes = rowBytes * storedHeight;
  const byRows =
    isPlain && !tiled && (stripBytes > LONG_STRIP_BYTES || offsets[0] + stripBytes > fileSize);
  const blockHeight = byRows ? 1 : storedHeight;
  const down = Math.ceil(height / blockHeight);

  function blockAt(plane: number, row: number, column: number): Block {
    const top = row * blockHeight;
    const index = (plane * storedDown + Math.floor(top / storedHeight)) * across + column;
    const rows = tiled ? blockHeight : Math.min(blockHeight, height - top);
    const place = { plane, left: column * blockWidth, top, rows };
    if (!offsets[index]) return { ...place, start: 0, end: 0 };
    const start = offsets[index] + (top % storedHeight) * rowBytes;
    const length = isPlain ? rows * rowBytes : (lengths[index] ?? Math.max(1, fileSize - start));
    return { ...place, start, end: start + length };
  }

  let isCut = false;
  for (let index = 0; index < planes * storedDown * across && !isCut; index++) {
    const storedRow = Math.floor(index / across) % storedDown;
    const lastRow = Math.min(((storedRow + 1) * storedHeight) / blockHeight, down) - 1;
    const plane = Math.floor(index / (across * storedDown));
    isCut = blockAt(plane, lastRow, index % across).end > fileSize;
  }
  return {
    page,
    blockWidth,
    blockHeight,
    across,
    down,
    planes,
    blockBands,
    rowBytes,
    blockAt,
    isCut,
  };
}

function* inRuns(blocks: Iterable<Block>): Generator<Block[]> {
  let run: Block[] = [];
  for (const block of blocks) {
    const last = run.at(-1);
    // Some writers pad each block, or put its length before it.
    const follows = last && block.start >= last.end && block.start - last.end <= 16;
    if (last && (!follows || block.end - run[0].start > RUN_BYTES)) {
      yield run;
      run = [];
    }
    run.push(block);
  }
  if (run.length) yield run;
}

/** Each block with its bytes, which are fewer than it should have where the file is cut. */
export async function* readBlocks(
  file: MediaFile,
  blocks: Iterable<Block>,
): AsyncGenerator<{ block: Block; stored: Uint8Array }> {
  const runs = mapOrdered(inRuns(blocks), READS_AT_ONCE, async (run) => ({
    run,
    bytes: await file.read(run[0].start, run[run.length - 1].end),
  }));
  for await (const { run, bytes } of runs) {
    const origin = run[0].start;
    for (const block of run)
      yield { block, stored: bytes.subarray(block.start - origin, block.end - origin) };
  }
}
