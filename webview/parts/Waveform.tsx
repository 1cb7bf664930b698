import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { BAR_STEP, barsOf, pathOf } from "../model/recordings";

interface WaveformProps {
  peaks: Uint8Array;
  width: number;
  height: number;
  /** The share that has been played, from 0 to 1. */
  played?: number;
}

export function Waveform({ peaks, width, height, played = 0 }: WaveformProps): JSX.Element {
  const count = Math.max(1, Math.floor(width / BAR_STEP));
  const bars = useMemo(() => barsOf(peaks, count), [peaks, count]);
  const passed = Math.round(played * count);
  return (
    <svg class="waveform" width={count * BAR_STEP - 1} height={height} aria-hidden="true">
      <path d={pathOf(bars, height, passed, count)} />
      {passed > 0 && <path class="played" d={pathOf(bars, height, 0, passed)} />}
    </svg>
  );
}
