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

  function jump(offset: number): void {
    const { native, virtual } = scrollTo(offset, extent);
    if (ref.current!.scrollTop !== native) ref.current!.scrollTop = native;
    setScroll((latest.current = { native: ref.current!.scrollTop, virtual }));
  }
  const saveTop = (): void => remember({ top: lines.positionAt(latest.current.virtual) });

  const visible = viewport - lines.covered;
  const isInSight = (top: number): boolean =>
    top + lines.lineHeight > latest.current.virtual && top < latest.current.virtual + visible;
  function revealCursor(): void {
    const { cursor } = store.state;
    const [top, { virtual }] = [lines.offsetOf(cursor), latest.current];
    if (top < virtual || !cursor) jump(cursor && top);
    else if (top + lines.lineHeight > virtual + visible) jump(top + lines.lineHeight - visible);
    saveTop();
  }

  const seen = useRef({ moves: store.moves, viewId, cursorInSight: false });
  useLayoutEffect(() => {
    const { top } = store.state;
    jump(
      lines.positionAt(latest.current.virtual) === top
        ? latest.current.virtual
        : top && lines.offsetOf(top),
    );
    if (seen.current.viewId === viewId && seen.current.cursorInSight) revealCursor();
  }, [lines.height, viewport, viewId]);
  useLayoutEffect(() => {
    if (seen.current.moves !== store.moves) revealCursor();
    seen.current = {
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
        setScroll((latest.current = follow(latest.current, native, extent)));
        if (lines.positionAt(latest.current.virtual) !== store.state.top) saveTop();
      },
      // The wheel has moved the thumb further than its share, and this puts it right.
      onScrollEnd: () => extent.content > TALLEST && jump(latest.current.virtual),
    },
  };
}
