// Ties an element that scrolls to lines of which only those on screen exist.
import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { follow, scrollTo, TALLEST, type Scroll } from "../model/scroll";
import { remember, store } from "../state/store";

export interface Lines {
  height: number;
  /** The part of the viewport that a sticky header hides. */
  covered: number;
  lineHeight: number;
  offsetOf(position: number): number;
  positionAt(offset: number): number;
}

export interface VirtualScroll {
  /** The offsets of the content that are on screen. */
  from: number;
  to: number;
  /** Add to an offset in the content to place it in the element. */
  shift: number;
  height: number;
  handlers: { onScroll(): void; onScrollEnd(): void };
}

/** Follows the cursor when it moves, and keeps the first row on top when the rows, their size or the window change. */
export function useVirtualScroll(
  ref: RefObject<HTMLElement>,
  viewport: number,
  lines: Lines,
  viewId: number,
): VirtualScroll {
  const extent = { content: lines.height + lines.covered, viewport, tallest: TALLEST };
  const latest = useRef<Scroll>({ native: 0, virtual: 0 });
  const [scroll, setScroll] = useState(latest.current);

  function moveTo(next: Scroll): void {
    latest.current = next;
    setScroll(next);
  }
  function jump(offset: number): void {
    const { native, virtual } = scrollTo(offset, extent);
    if (ref.current!.scrollTop !== native) ref.current!.scrollTop = native;
    moveTo({ native: ref.current!.scrollTop, virtual });
  }
  const saveTop = (): void => remember({ top: lines.positionAt(latest.current.virtual) });

  const visible = viewport - lines.covered;
  const isInSight = (top: number): boolean =>
    top + lines.lineHeight > latest.current.virtual && top < latest.current.virtual + visible;
  function revealCursor(): void {
    const { cursor } = store.state;
    const { virtual } = latest.current;
    const top = lines.offsetOf(cursor);
    if (cursor === 0) jump(0);
    else if (top < virtual) jump(top);
    else if (top + lines.lineHeight > virtual + visible) jump(top + lines.lineHeight - visible);
    saveTop();
  }

  function restoreTop(): void {
    const { top } = store.state;
    const { virtual } = latest.current;
    if (lines.positionAt(virtual) === top) jump(virtual);
    else jump(top === 0 ? 0 : lines.offsetOf(top));
  }

  const lastDrawn = useRef({ moves: store.moves, viewId, cursorInSight: false });
  useLayoutEffect(() => {
    restoreTop();
    if (lastDrawn.current.viewId === viewId && lastDrawn.current.cursorInSight) revealCursor();
  }, [lines.height, viewport, viewId]);
  useLayoutEffect(() => {
    if (lastDrawn.current.moves !== store.moves) revealCursor();
    lastDrawn.current = {
      moves: store.moves,
      viewId,
      cursorInSight: viewport > 0 && isInSight(lines.offsetOf(store.state.cursor)),
    };
  });

  return {
    from: scroll.virtual,
    to: scroll.virtual + visible,
    shift: scroll.native - scroll.virtual,
    height: Math.min(extent.content, TALLEST) - lines.covered,
    handlers: {
      onScroll() {
        const native = ref.current!.scrollTop;
        if (native === latest.current.native) return;
        moveTo(follow(latest.current, native, extent));
        if (lines.positionAt(latest.current.virtual) !== store.state.top) saveTop();
      },
      // The wheel has moved the thumb further than its share, and this puts it right.
      onScrollEnd() {
        if (extent.content > TALLEST) jump(latest.current.virtual);
      },
    },
  };
}
