// Looks for damage in every page of a TIFF.
import { formatBytes } from "../../../base/words";
import type { MediaFile } from "../../common/file";
import type { Glance } from "../../common/glance";
import { Undecodable } from "../../common/raster";
import { isUnsupported } from "../../common/vips";
import { CUT_PIXELS, layoutOf, readBlocks, type Block, type Layout } from "./blocks";
import { decodeBlock, refuseUndecodable } from "./decodeBlock";
import { CUT_TAGS, readDirectories } from "./directories";
import { startGlance, type SeeBlock } from "./glance";
import { decodeWithLibtiff, needsLibtiff } from "./libtiff";
import { Compression, describePage, listPages } from "./pages";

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

async function verifyWithLibtiff(
  file: MediaFile,
  layout: Layout,
  plane: number,
  see?: SeeBlock,
): Promise<void> {
  let batch: { block: Block; stored: Uint8Array }[] = [];
  let rows = 0;
  async function decodeBatch(): Promise<void> {
    const strips = batch.map(({ stored }) => stored);
    const values = await decodeWithLibtiff(layout, strips, rows);
    const blockLength = layout.blockWidth * layout.blockHeight * layout.blockBands;
    batch.forEach(({ block }, i) => see?.(block, values.subarray(i * blockLength)));
    batch = [];
    rows = 0;
  }
  for await (const read of readBlocks(file, storedBlocks(layout, plane))) {
    batch.push(read);
    rows += read.block.rows;
    if (rows * layout.rowBytes >= BATCH_BYTES) await decodeBatch();
  }
  if (batch.length) await decodeBatch();
}

/** Throws for a block that does not decode. */
export async function verifyBlocks(file: MediaFile, layout: Layout, see?: SeeBlock): Promise<void> {
  const { page, planes } = layout;
  // Any bytes are pixels.
  if (page.compression === Compression.None && !see) return;
  refuseUndecodable(layout);
  for (let plane = 0; plane < planes; plane++) {
    if (needsLibtiff(page)) {
      await verifyWithLibtiff(file, layout, plane, see);
      continue;
    }
    for await (const { block, stored } of readBlocks(file, storedBlocks(layout, plane))) {
      const values = await decodeBlock(layout, block, stored);
      see?.(block, values);
    }
  }
}

function isDecodable(layout: Layout): boolean {
  try {
    refuseUndecodable(layout);
    return true;
  } catch {
    return false;
  }
}

async function verifyFirstPage(file: MediaFile, layout: Layout): Promise<Glance | undefined> {
  const glance = isDecodable(layout) ? await startGlance(layout) : undefined;
  await verifyBlocks(file, layout, glance?.see);
  return glance?.finish();
}

/** Throws what is wrong. Damage to any page counts for more than a page that cannot be judged. */
export async function verifyTiff(file: MediaFile): Promise<Glance | undefined> {
  let unjudged: unknown;
  let glance: Glance | undefined;
  let isFirst = true;
  let decodedBytes = 0;
  for await (const directory of readDirectories(file)) {
    if (directory.isCut) throw new Error(CUT_TAGS);
    const layout = await layoutOf(await describePage(directory), file.size);
    if (layout.isCut) throw new Error(CUT_PIXELS);
    const { page, rowBytes, across, planes } = layout;
    if (page.compression !== Compression.None)
      decodedBytes += rowBytes * across * planes * page.height;
    try {
      if (decodedBytes > MOST_VERIFIED_BYTES) {
        const most = formatBytes(MOST_VERIFIED_BYTES);
        throw new Undecodable(`its pixels take more than ${most}`, {
          what: `TIFF over ${most} unpacked`,
        });
      }
      if (isFirst) glance = await verifyFirstPage(file, layout);
      else await verifyBlocks(file, layout);
    } catch (error) {
      if (!isUnsupported(error)) throw error;
      unjudged ??= error;
    }
    isFirst = false;
  }
  if (unjudged) throw unjudged;
  // Two stacks or documents that start alike are no copies. Overviews are no pages.
  return glance && (await listPages(file, 1)).pages.length === 1 ? glance : undefined;
}
