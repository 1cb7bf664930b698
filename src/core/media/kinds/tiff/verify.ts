// Looks for damage in every page of a TIFF.
import { formatBytes } from "../../../base/words";
import type { MediaFile } from "../../common/file";
import { Undecodable } from "../../common/raster";
import { isUnsupported } from "../../common/vips";
import { CUT_PIXELS, layoutOf, readBlocks, type Block, type Layout } from "./blocks";
import { decodeBlock, refuseUndecodable } from "./decodeBlock";
import { CUT_TAGS, readDirectories } from "./directories";
import { decodeWithLibtiff, needsLibtiff } from "./libtiff";
import { Compression, describePage } from "./pages";

const MOST_VERIFIED_BYTES = 2_000_000_000;
/** A call of libtiff costs more than a small block does, so it gets this much at once. */
const BATCH_BYTES = 8 << 20;

function* storedBlocks(layout: Layout, plane: number): Generator<Block> {
  for (let row = 0; row < layout.down; row++) {
    for (let column = 0; column < layout.across; column++) {
      const block = layout.blockAt(plane, row, column);
      if (block.end > block.start) yield block;
    }
  }
}

async function verifyWithLibtiff(file: MediaFile, layout: Layout, plane: number): Promise<void> {
  let batch: Uint8Array[] = [];
  let rows = 0;
  for await (const { block, stored } of readBlocks(file, storedBlocks(layout, plane))) {
    batch.push(stored);
    rows += block.rows;
    if (rows * layout.rowBytes < BATCH_BYTES) continue;
    await decodeWithLibtiff(layout, batch, rows);
    batch = [];
    rows = 0;
  }
  if (batch.length) await decodeWithLibtiff(layout, batch, rows);
}

/** Throws for a block that does not decode. */
export async function verifyBlocks(file: MediaFile, layout: Layout): Promise<void> {
  const { page, planes } = layout;
  // Any bytes are pixels.
  if (page.compression === Compression.None) return;
  refuseUndecodable(layout);
  for (let plane = 0; plane < planes; plane++) {
    if (needsLibtiff(page)) await verifyWithLibtiff(file, layout, plane);
    else
      for await (const { block, stored } of readBlocks(file, storedBlocks(layout, plane)))
        await decodeBlock(layout, block, stored);
  }
}

/** Throws what is wrong. Damage to any page counts for more than a page that cannot be judged. */
export async function verifyTiff(file: MediaFile): Promise<undefined> {
  let unjudged: unknown;
  let decodedBytes = 0;
  for await (const directory of readDirectories(file)) {
    if (directory.isCut) throw new Error(CUT_TAGS);
    const layout = await layoutOf(await describePage(directory), file.size);
    if (layout.isCut) throw new Error(CUT_PIXELS);
    const { page, rowBytes, across, planes } = layout;
    if (page.compression !== Compression.None)
      decodedBytes += rowBytes * across * planes * page.height;
    try {
      if (decodedBytes > MOST_VERIFIED_BYTES)
        throw new Undecodable(`its pixels take more than ${formatBytes(MOST_VERIFIED_BYTES)}`);
      await verifyBlocks(file, layout);
    } catch (error) {
      if (!isUnsupported(error)) throw error;
      unjudged ??= error;
    }
  }
  if (unjudged) throw unjudged;
  return undefined;
}
