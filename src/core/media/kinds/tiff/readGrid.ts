// Reads some bands of a page: every pixel, or of a large one an even sample.
import type { MediaFile } from "../../common/file";
import { isUnsupported } from "../../common/vips";
import { evenPicks, MOST_WHOLE_VALUES, type Grid, type Values } from "../rasters/grid";
import { readBlocks, type Block, type Layout } from "./blocks";
import { decodeBlock, refuseUndecodable } from "./decodeBlock";
import { noDataOf } from "./pages";
import { valuesClassOf } from "./samples";

/** The most that one preview decompresses, unless a single block is larger. */
const MOST_DECODED_BYTES = 256_000_000;

/** For each block along one side, the grid's places and the block's own that go there. */
type Picks = Map<number, { to: number; from: number[] }>;

interface Filling {
  grid: Grid;
  coverage?: number;
  blocks: Iterable<Block>;
  put: (block: Block, values: Values) => void;
}

export interface Reading {
  grid: Grid;
  /** The share of the page that the sampled blocks cover, if they are too few to draw all of it. */
  coverage?: number;
  /** The first block's that could not be decoded. Its pixels are left empty. */
  failure?: unknown;
}

function planesOf({ page }: Layout, bands: number[]): number[] {
  return page.planar ? bands : [0];
}

export function fitsWhole(layout: Layout, bands: number[]): boolean {
  const { page, rowBytes, across } = layout;
  const decoded = rowBytes * across * page.height * planesOf(layout, bands).length;
  return (
    decoded <= MOST_DECODED_BYTES && page.width * page.height * bands.length <= MOST_WHOLE_VALUES
  );
}

/** Up to `count` places along a side, from no more than `mostBlocks` of its blocks. */
function pickAlong(length: number, blockLength: number, count: number, mostBlocks: number): Picks {
  const blocks = evenPicks(Math.ceil(length / blockLength), mostBlocks);
  const lastLength = Math.min(blockLength, length - blocks[blocks.length - 1] * blockLength);
  const picks: Picks = new Map();
  evenPicks((blocks.length - 1) * blockLength + lastLength, count).forEach((place, to) => {
    const block = blocks[Math.floor(place / blockLength)];
    if (!picks.has(block)) picks.set(block, { to, from: [] });
    picks.get(block)!.from.push(place % blockLength);
  });
  return picks;
}

function pickPlaces(
  layout: Layout,
  planes: number,
  side: number,
): { rows: Picks; columns: Picks; coverage?: number } {
  const { page, blockWidth, blockHeight, rowBytes, across, down } = layout;
  const scale = Math.min(1, side / Math.max(page.width, page.height));
  const width = Math.ceil(page.width * scale);
  const height = Math.ceil(page.height * scale);
  const columns = pickAlong(page.width, blockWidth, width, across);
  const rows = pickAlong(page.height, blockHeight, height, down);
  const affordable = Math.max(1, MOST_DECODED_BYTES / (rowBytes * blockHeight * planes));
  if (side === Infinity || columns.size * rows.size <= affordable) return { rows, columns };

  const thinning = Math.sqrt(affordable / (columns.size * rows.size));
  const fewAcross = Math.max(1, Math.floor(Math.min(columns.size * thinning, affordable)));
  const fewDown = Math.min(down, Math.floor(affordable / fewAcross));
  return {
    columns: pickAlong(page.width, blockWidth, width, fewAcross),
    rows: pickAlong(page.height, blockHeight, height, fewDown),
    coverage: (fewAcross * fewDown) / (across * down),
  };
}

function countOf(picks: Picks): number {
  return [...picks.values()].reduce((sum, { from }) => sum + from.length, 0);
}

/** An empty grid, the blocks that it needs, and a way to put each into it. */
export async function startGrid(layout: Layout, bands: number[], side: number): Promise<Filling> {
  const { page, blockWidth, blockHeight, blockBands } = layout;
  const planes = planesOf(layout, bands);
  const { rows, columns, coverage } = pickPlaces(layout, planes.length, side);
  const width = countOf(columns);
  const height = countOf(rows);
  const planeOfGrid = (): Values => new (valuesClassOf(page)!)(width * height);
  const grid: Grid = { width, height, planes: bands.map(planeOfGrid) };
  const noData = await noDataOf(page);
  if (noData !== undefined) for (const plane of grid.planes) plane.fill(noData);

  function* blocks(): Generator<Block> {
    for (const plane of planes)
      for (const row of rows.keys())
        for (const column of columns.keys()) yield layout.blockAt(plane, row, column);
  }
  function copy(values: Values, block: Block, band: number, plane: Values): void {
    const down = rows.get(block.top / blockHeight);
    const across = columns.get(block.left / blockWidth);
    if (!down || !across) return;
    down.from.forEach((y, i) => {
      const from = y * blockWidth * blockBands + band;
      let to = (down.to + i) * width + across.to;
      for (const x of across.from) plane[to++] = values[from + x * blockBands];
    });
  }
  function put(block: Block, values: Values): void {
    bands.forEach((band, i) => {
      if (!page.planar) copy(values, block, band, grid.planes[i]);
      else if (band === block.plane) copy(values, block, 0, grid.planes[i]);
    });
  }
  return { grid, coverage, blocks: blocks(), put };
}

/** `side` is the grid's longest. With `Infinity` it has every pixel, whatever that costs. */
export async function readGrid(
  file: MediaFile,
  layout: Layout,
  bands: number[],
  side: number,
): Promise<Reading> {
  refuseUndecodable(layout);
  const { grid, coverage, blocks, put } = await startGrid(layout, bands, side);
  let failure: unknown;
  let decoded = 0;
  for await (const { block, stored } of readBlocks(file, blocks)) {
    if (!stored.length) continue;
    try {
      put(block, await decodeBlock(layout, block, stored));
      decoded++;
    } catch (error) {
      if (isUnsupported(error)) throw error;
      failure ??= error;
    }
  }
  if (failure && !decoded) throw failure;
  return { grid, coverage, failure };
}
