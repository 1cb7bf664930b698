import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { useSize } from "../../hooks/useSize";
import { clamp } from "../../model/numbers";
import { consume, holdsCtrlOrCmd } from "../../state/events";
import { Button } from "../toolkit";

interface ZoomProps {
  url: string;
  name: string;
  width: number;
  height: number;
  facts: string;
  /** Whether enlarging should show the pixels. */
  sharp: boolean;
  /** Another picture is on its way. */
  busy: boolean;
  /** Hears how many of the screen's pixels the longer side takes. */
  onSide(side: number): void;
}

const STEP = Math.SQRT2;
const MOST_ZOOM = 64;
/** How many pixels of the wheel double the size. */
const WHEEL_TO_DOUBLE = 300;

/** A picture that fits until it is zoomed: by the buttons, + and -, or Ctrl and the wheel. Drag to pan. */
export function Zoom(props: ZoomProps): JSX.Element {
  const { url, name, width, height, facts, sharp, busy, onSide } = props;
  const stage = useRef<HTMLDivElement>(null);
  const box = useSize(stage);
  const [zoom, setZoom] = useState<number>();
  const fitting = Math.min(box.width / width, box.height / height);
  const scale = zoom ?? fitting;
  const zoomBy = (factor: number): void =>
    setZoom(clamp(scale * factor, Math.min(fitting, 1) / 2, Math.max(fitting, MOST_ZOOM)));
  useEffect(() => onSide(Math.max(width, height) * scale * devicePixelRatio), [scale]);

  // What was in the middle stays there.
  const middle = useRef({ x: 0.5, y: 0.5 });
  useLayoutEffect(
    () =>
      stage.current!.scrollTo(
        middle.current.x * width * scale - box.width / 2,
        middle.current.y * height * scale - box.height / 2,
      ),
    [zoom],
  );
  function onScroll(): void {
    const { scrollLeft, scrollTop, scrollWidth, scrollHeight } = stage.current!;
    middle.current = {
      x: (scrollLeft + box.width / 2) / scrollWidth,
      y: (scrollTop + box.height / 2) / scrollHeight,
    };
  }

  function onWheel(event: WheelEvent): void {
    if (!holdsCtrlOrCmd(event)) return;
    consume(event);
    zoomBy(2 ** (-event.deltaY / WHEEL_TO_DOUBLE));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const factor = { "+": STEP, "=": STEP, "-": 1 / STEP }[event.key];
    if (!factor || holdsCtrlOrCmd(event)) return;
    consume(event);
    zoomBy(factor);
  }

  function onPointerMove({ buttons, movementX, movementY }: PointerEvent): void {
    if (buttons === 1) stage.current!.scrollBy(-movementX, -movementY);
  }

  return (
    <>
      <div
        ref={stage}
        class="stage"
        tabIndex={0}
        role="group"
        aria-label="Picture"
        aria-busy={busy}
        data-zoomed={zoom !== undefined}
        onScroll={onScroll}
        onDblClick={() => setZoom(zoom === undefined ? Math.max(1, fitting * 2) : undefined)}
        onWheel={onWheel}
        onKeyDown={onKeyDown}
        onPointerMove={onPointerMove}
      >
        <img
          src={url}
          alt={name}
          draggable={false}
          data-enlarged={sharp && scale > 2}
          width={Math.max(1, Math.floor(width * scale))}
          height={Math.max(1, Math.floor(height * scale))}
        />
      </div>
      <div class="zoom-bar">
        <span class="facts">{facts}</span>
        <Button look="icon" icon="zoom-out" label="Zoom Out" onClick={() => zoomBy(1 / STEP)} />
        <Button
          look="quiet"
          label={`${Math.round(scale * 100)}%`}
          title={zoom === undefined ? "Actual size" : "Fit"}
          onClick={() => setZoom(zoom === undefined ? 1 : undefined)}
        />
        <Button look="icon" icon="zoom-in" label="Zoom In" onClick={() => zoomBy(STEP)} />
      </div>
    </>
  );
}
