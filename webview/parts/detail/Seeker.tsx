// A waveform that shows the position, and moves it by pointer or keys.
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { useSize } from "../../hooks/useSize";
import { clamp } from "../../model/numbers";
import { formatTime } from "../../model/recordings";
import { consume, holdsCtrlOrCmd } from "../../state/events";
import { Waveform } from "../Waveform";

interface SeekerProps {
  peaks: Uint8Array;
  duration: number;
  position: number;
  /** The sound cannot be played, so there is nothing to seek. */
  disabled: boolean;
  onSeek(seconds: number): void;
  onToggle(): void;
}

const HEIGHT = 112;
/** An arrow key moves this share of the way, up to so many seconds. */
const STEP = { share: 0.05, seconds: 5 };

export function Seeker(props: SeekerProps): JSX.Element {
  const { peaks, duration, position, disabled, onSeek, onToggle } = props;
  const track = useRef<HTMLDivElement>(null);
  const { width } = useSize(track);
  const [pointed, setPointed] = useState<number>();
  const timeOf = (seconds: number): string => formatTime(seconds, duration);
  const shown = clamp(position, 0, duration);

  function secondsAt({ clientX }: PointerEvent): number {
    const { left } = track.current!.getBoundingClientRect();
    return clamp((clientX - left) / width, 0, 1) * duration;
  }

  function onPointerDown(event: PointerEvent): void {
    if (event.button) return;
    track.current!.setPointerCapture(event.pointerId);
    onSeek(secondsAt(event));
  }

  function onPointerMove(event: PointerEvent): void {
    setPointed(secondsAt(event));
    if (track.current!.hasPointerCapture(event.pointerId)) onSeek(secondsAt(event));
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.altKey || holdsCtrlOrCmd(event)) return;
    const step = Math.min(duration * STEP.share, STEP.seconds);
    const leap = Math.max(duration / 10, 2 * step);
    const target = {
      ArrowLeft: shown - step,
      ArrowDown: shown - step,
      ArrowRight: shown + step,
      ArrowUp: shown + step,
      PageDown: shown - leap,
      PageUp: shown + leap,
      Home: 0,
      End: duration,
    }[event.key];
    if (target === undefined && event.key !== " ") return;
    consume(event);
    if (target === undefined) onToggle();
    else onSeek(clamp(target, 0, duration));
  }

  const slider: JSX.HTMLAttributes<HTMLDivElement> = {
    role: "slider",
    tabIndex: 0,
    "aria-label": "Position",
    "aria-valuemin": 0,
    "aria-valuemax": duration,
    "aria-valuenow": Number(shown.toFixed(2)),
    "aria-valuetext": `${timeOf(shown)} of ${timeOf(duration)}`,
    onPointerDown,
    onPointerMove,
    onPointerLeave: () => setPointed(undefined),
    onKeyDown,
  };
  const leftOf = (seconds: number) => ({ left: `${(seconds / duration) * 100}%` });
  return (
    <div class="seeker">
      <div
        class="track"
        ref={track}
        {...(disabled ? { role: "img", "aria-label": "Waveform" } : slider)}
      >
        <Waveform peaks={peaks} width={width} height={HEIGHT} played={shown / duration} />
        {!disabled && pointed !== undefined && (
          <span class="playhead pointed" style={leftOf(pointed)} />
        )}
        {!disabled && <span class="playhead" style={leftOf(shown)} />}
      </div>
      <div class="times dim" aria-hidden="true">
        <span>{timeOf(shown)}</span>
        {pointed !== undefined && <span>{timeOf(pointed)}</span>}
        <span>{timeOf(duration)}</span>
      </div>
    </div>
  );
}
