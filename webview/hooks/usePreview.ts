// A cell's thumbnail or first bytes, asked of the host and kept for when it comes back on screen.
import { useEffect, useState } from "preact/hooks";
import type { Preview } from "../../src/protocol/data";
import { call } from "../state/host";
import { showError } from "../state/store";
import { drawPoster } from "./posters";

export interface CellRef {
  view: number;
  position: number;
  column: string;
  /** The row's key. */
  key: string;
}

interface ShownImage {
  url: string;
  width: number;
  height: number;
}

export interface ShownPreview extends Omit<Preview, "image" | "keyFrame"> {
  image?: ShownImage;
  /** A frame of a video. */
  poster?: ShownImage;
}

/** A few sizes, so that moving the slider a little asks for nothing new. */
const SIZES = [96, 192, 384, 768];
const KEPT_PREVIEWS = 1500;

const previews = new Map<string, ShownPreview>();
let pending: (() => void)[] = [];

async function toShown(
  { image, keyFrame, ...rest }: Preview,
  size: number,
  signal: AbortSignal,
): Promise<ShownPreview | undefined> {
  if (image) {
    const { width, height, bytes, mime } = image;
    return { ...rest, image: { width, height, url: blobUrl([bytes], mime) } };
  }
  if (!keyFrame) return rest;
  const { width, height, codecName } = keyFrame;
  const poster = await drawPoster(keyFrame, size, signal);
  if (poster) return { ...rest, poster: { width, height, url: URL.createObjectURL(poster) } };
  if (signal.aborted) return undefined;
  const reason = `${codecName} video cannot be decoded here`;
  return { ...rest, problem: rest.problem ?? { kind: "unsupported", reason } };
}

function keep(key: string, shown: ShownPreview): ShownPreview {
  if (shown.problem?.kind !== "unreadable") previews.set(key, shown);
  for (const [oldKey, old] of previews) {
    if (previews.size <= KEPT_PREVIEWS) break;
    previews.delete(oldKey);
    const picture = old.image ?? old.poster;
    if (picture) URL.revokeObjectURL(picture.url);
  }
  return shown;
}

export function blobUrl(pieces: Uint8Array[], type: string): string {
  return URL.createObjectURL(new Blob(pieces as BlobPart[], { type }));
}

/** The host serves the newest request first, so one screen's requests go from the bottom up. */
function sendSoon(send: () => void): void {
  pending.unshift(send);
  if (pending.length > 1) return;
  setTimeout(() => {
    const batch = pending;
    pending = [];
    for (const each of batch) each();
  });
}

function sizeFor(pixels: number): number {
  if (!pixels) return 0;
  return SIZES.find((size) => size >= pixels * devicePixelRatio) ?? SIZES.at(-1)!;
}

/** `pixels` is the side of the box on screen; 0 asks for no picture. Leaving the screen cancels the request. */
export function usePreview(
  { key: rowKey, ...cell }: CellRef,
  pixels: number,
): ShownPreview | undefined {
  const size = sizeFor(pixels);
  const content = `${rowKey}|${cell.column}`;
  const key = `${content}|${size}`;
  const [last, setLast] = useState<{ content: string; shown: ShownPreview }>();
  useEffect(() => {
    const known = previews.get(key);
    if (known) {
      // Moves it to the end, from where it is forgotten last.
      previews.delete(key);
      previews.set(key, known);
      setLast({ content, shown: known });
      return;
    }
    const controller = new AbortController();
    sendSoon(() => {
      call("preview", { ...cell, size }, controller.signal)
        .then((preview) => toShown(preview, size, controller.signal))
        .then((shown) => shown && setLast({ content, shown: keep(key, shown) }), showError);
    });
    return () => controller.abort();
  }, [key]);
  // Until a new size arrives, the last one of the same content stands in.
  return previews.get(key) ?? (last?.content === content ? last.shown : undefined);
}
