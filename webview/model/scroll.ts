// Scrolling through more pixels than a browser lets an element have.
import { clamp } from "./numbers";

/** Below every browser's limit, and where positions are still exact to a pixel. */
export const TALLEST = 8_000_000;
/** Near each end the scrollbar moves one to one, so that the wheel reaches the end without a jump. */
const EDGE = 50_000;
/** A move of up to this many screens is the wheel or a key; a larger one is the scrollbar's thumb. */
const NEAR_SCREENS = 3;

export interface Extent {
  content: number;
  viewport: number;
  tallest: number;
}

/** `native` is the element's own scrollTop, and `virtual` the offset in the content. */
export interface Scroll {
  native: number;
  virtual: number;
}

/** How far each of the two can go. */
function ends({ content, viewport, tallest }: Extent): Scroll {
  return {
    native: Math.max(0, Math.min(content, tallest) - viewport),
    virtual: Math.max(0, content - viewport),
  };
}

/** Maps an offset between 0 and `from` to one between 0 and `to`. */
function rescale(offset: number, from: number, to: number): number {
  const edge = Math.min(EDGE, from / 4, to / 4);
  if (offset <= edge) return offset;
  if (offset >= from - edge) return to - (from - offset);
  return edge + ((offset - edge) * (to - 2 * edge)) / (from - 2 * edge);
}

export function scrollTo(offset: number, extent: Extent): Scroll {
  const end = ends(extent);
  const virtual = clamp(offset, 0, end.virtual);
  return { native: Math.round(rescale(virtual, end.virtual, end.native)), virtual };
}

/** Where the content is after the element has scrolled to `native`. */
export function follow(before: Scroll, native: number, extent: Extent): Scroll {
  const end = ends(extent);
  const moved = native - before.native;
  const near =
    end.native < end.virtual &&
    Math.abs(moved) <= NEAR_SCREENS * extent.viewport &&
    native > 0 &&
    native < end.native - 1;
  const virtual = near
    ? before.virtual + moved
    : Math.round(rescale(native, end.native, end.virtual));
  return { native, virtual: clamp(virtual, 0, end.virtual) };
}
