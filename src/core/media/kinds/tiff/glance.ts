// Gathers a page's glance from the blocks that verifying decodes anyway.
import type { Glance } from "../../common/glance";
import { glanceAtGrid, shownBands } from "../rasters/drawGrid";
import type { Values } from "../rasters/grid";
import type { Block, Layout } from "./blocks";
import { meaningOf } from "./meaning";
import { fitsWhole, startGrid } from "./readGrid";

export type SeeBlock = (block: Block, values: Values) => void;

/** Up to 256 samples are averaged for each pixel of the glance. */
const SAMPLE_SIDE = 512;

/** Undefined for a page too large to be worth it. */
export async function startGlance(
  layout: Layout,
): Promise<{ see: SeeBlock; finish(): Promise<Glance> } | undefined> {
  const meaning = await meaningOf(layout.page);
  const bands = shownBands(meaning, { size: SAMPLE_SIDE });
  if (!fitsWhole(layout, bands)) return undefined;
  const { grid, put } = await startGrid(layout, bands, SAMPLE_SIDE);
  return { see: put, finish: () => glanceAtGrid(grid, meaning) };
}
