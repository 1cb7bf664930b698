// Times and waveforms, as they are written and drawn.
import { range } from "./numbers";

/** A bar and its gap, in pixels. */
export const BAR_STEP = 3;
const BAR_WIDTH = 2;
const FULL_LEVEL = 255;
/** Shorter recordings are told apart by their tenths of a second. */
const SHORT_SECONDS = 10;

/** "3:07" or "1:02:07". */
export function formatClock(seconds: number): string {
  const whole = Math.round(seconds);
  const two = (value: number): string => String(value % 60).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  if (minutes < 60) return `${minutes}:${two(whole)}`;
  return `${Math.floor(minutes / 60)}:${two(minutes)}:${two(whole)}`;
}

/** A moment of a recording, as precisely as its `duration` calls for. */
export function formatTime(seconds: number, duration = seconds): string {
  if (duration >= SHORT_SECONDS) return formatClock(seconds);
  return `${seconds.toFixed(duration < 1 ? 2 : 1)} s`;
}

/** Each bar has the greatest of the peaks that it covers, so that no click is lost. */
export function barsOf(peaks: Uint8Array, count: number): number[] {
  const edge = (bar: number): number => Math.floor((bar * peaks.length) / count);
  return range(0, count).map((bar) =>
    Math.max(0, ...peaks.subarray(edge(bar), Math.max(edge(bar) + 1, edge(bar + 1)))),
  );
}

/** An SVG path of the bars from `start` to `end`, mirrored about the middle. Silence is a dotted line. */
export function pathOf(bars: number[], height: number, start: number, end: number): string {
  const middle = Math.floor(height / 2);
  const shapes = range(start, end).map((bar) => {
    const reach = Math.round((bars[bar] / FULL_LEVEL) * (middle - 1));
    return `M${bar * BAR_STEP} ${middle - reach}h${BAR_WIDTH}v${2 * reach + 1}h-${BAR_WIDTH}z`;
  });
  return shapes.join("");
}
