// What a binary cell looks like: its type, its first bytes and, if asked, a small picture.
import { isCancellation, messageOf } from "../../core/base/errors";
import { isS3 } from "../../core/base/locations";
import { hexByte } from "../../core/base/words";
import type { PreviewRequest } from "../../core/media/common/preview";
import { decoders, pictureOf, runDecoder } from "../../core/media/decoders";
import { DECODABLE } from "../../core/media/kinds";
import { cannotDraw } from "../../core/media/pictures";
import { sniff, SNIFF_BYTES } from "../../core/media/sniff";
import type { Preview } from "../../protocol/data";
import { withContent, type CellPlace, type Content } from "./cellBytes";
import { newestFirst } from "./newestFirst";
import { createThumbnailCache, type CacheSettings } from "./thumbnailCache";

const HEX_BYTES = 16;
/** Larger pictures are for the detail pane, one at a time, and are not kept. */
const LARGEST_THUMBNAIL = 768;
/** Raise it when a kind comes to be drawn otherwise, so that kept thumbnails are drawn again. */
const DRAWING_VERSION = 2;
const NETWORK_WIDTH = 24;
const UNKNOWN = { type: "", mime: "application/octet-stream", label: "Unreadable" };
const PIXELS = { ...UNKNOWN, label: "Decoded pixels" };

function hexOf(head: Uint8Array, length: number): string {
  const bytes = Array.from(head.subarray(0, HEX_BYTES), hexByte).join(" ");
  return length > HEX_BYTES ? `[${bytes} …` : `[${bytes}]`;
}

async function draw(
  content: Content,
  request: PreviewRequest,
  signal: AbortSignal,
): Promise<Preview> {
  const { size: length, read, pixels, isNull } = content;
  const { size } = request;
  if (isNull) return { sniffed: { ...UNKNOWN, label: "" }, hex: "NULL" };
  const head = await read(0, Math.min(length, SNIFF_BYTES));
  const hex = hexOf(head, length);
  const urgently = { signal, urgent: true };
  if (pixels) {
    if (!size) return { sniffed: PIXELS, hex };
    const image: Preview["image"] = await runDecoder({ ...pixels, size }, urgently);
    return { sniffed: PIXELS, hex, image };
  }
  const sniffed = length ? await sniff(head) : { ...UNKNOWN, label: "Empty" };
  if (!size) return { sniffed, hex };
  if (!DECODABLE.has(sniffed.type)) return { sniffed, hex, problem: cannotDraw(sniffed) };
  return { hex, ...(await pictureOf(content, request, urgently)) };
}

export function createPreviews(
  settings: CacheSettings,
): (place: CellPlace, request: PreviewRequest, signal: AbortSignal) => Promise<Preview> {
  const cache = createThumbnailCache(settings);
  const gates = { disk: newestFirst(decoders.size + 1), network: newestFirst(NETWORK_WIDTH) };

  async function find(
    place: CellPlace,
    request: PreviewRequest,
    signal: AbortSignal,
  ): Promise<Preview> {
    const { size, detailed } = request;
    const { panelTable, table } = place.view;
    // A cluster's rows may have no time to tell a changed file by.
    const keep = panelTable.loaded && size && size <= LARGEST_THUMBNAIL && !detailed;
    const rowKey = await panelTable.keyOf(table, place.row);
    const key = JSON.stringify([DRAWING_VERSION, rowKey, place.column, request]);
    const known = keep && (await cache.get(key));
    if (known) return known;
    const isOnDisk = panelTable.loaded && !isS3(panelTable.root);
    const gate = isOnDisk ? gates.disk : gates.network;
    const preview = await gate(
      () => withContent(place, signal, (content) => draw(content, request, signal)),
      signal,
    );
    if (keep && (preview.image ?? preview.waveform ?? preview.keyFrame))
      void cache.put(key, preview);
    return preview;
  }

  return async (place, request, signal) => {
    try {
      return await find(place, request, signal);
    } catch (error) {
      if (isCancellation(error)) throw error;
      return {
        sniffed: UNKNOWN,
        hex: "",
        problem: { kind: "unreadable", reason: messageOf(error) },
      };
    }
  };
}
