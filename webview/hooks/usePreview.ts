// A cell's thumbnail or first bytes, asked of the host and kept for when it comes back on screen.
import { useEffect, useState } from "preact/hooks";
import type { Preview } from "../../src/protocol/data";
import { call } from "../state/host";
import { showError } from "../state/store";

export interface CellRef {
  view: number;
  position: number;
  column: string;
  /** The row's key. */
  key: string;
}

export interface ShownPreview extends Omit<Preview, "image"> {
  image?: { url: string; width: number; height: number };
}

/** A few sizes, so that moving the slider a little asks for nothing new. */
const SIZES = [96, 192, 384, 768];
const KEPT_PREVIEWS = 1500;

const previews = new Map<string, ShownPreview>();
let pending: (() => void)[] = [];

function keep(key: string, { image, ...rest }: Preview): ShownPreview {
  const shown = {
    ...rest,
    image: image && {
      width: image.width,
      height: image.height,
      url: blobUrl([image.bytes], image.mime),
    },
  };
  if (rest.problem?.kind !== "unreadable") previews.set(key, shown);
  for (const [oldKey, old] of previews) {
    if (previews.size <= KEPT_PREVIEWS) break;
    previews.delete(oldKey);
    if (old.image) URL.revokeObjectURL(old.image.url);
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
      call("preview", { ...cell, size }, controller.signal).then(
        (preview) => setLast({ content, shown: keep(key, preview) }),
        showError,
      );
    });
    return () => controller.abort();
  }, [key]);
  // Until a new size arrives, the last one of the same content stands in.
  return previews.get(key) ?? (last?.content === content ? last.shown : undefined);
}
