// Sound or video in small: its waveform or a frame, and its duration.
import type { JSX } from "preact";
import type { ShownPreview } from "../hooks/usePreview";
import { formatTime } from "../model/recordings";
import { Icon } from "./toolkit";
import { Waveform } from "./Waveform";

interface RecordingTileProps {
  preview: ShownPreview;
  name: string;
  /** The preview's problem, in words. */
  trouble?: string;
  width: number;
  height: number;
}

/** A sound's box is no taller than this share of its width. */
const SOUND_SHAPE = 2 / 3;
const PADDING = 4;
/** Below this, a badge would hide the picture, and a reason not fit. */
const LEAST_HEIGHT = { badge: 32, reason: 72 };
const BADGE_HEIGHT = 14;

/** Whether there is something to show of it. Damage with nothing to draw is better put in words. */
export function isRecording({ waveform, poster, facts, problem }: ShownPreview): boolean {
  return !!(waveform ?? poster) || (facts?.duration !== undefined && problem?.kind !== "damaged");
}

function Face({ preview, name, trouble, width, height }: RecordingTileProps): JSX.Element {
  const { poster, waveform, facts } = preview;
  if (poster) {
    const scale = Math.min(width / poster.width, height / poster.height);
    return (
      <img
        src={poster.url}
        alt={name}
        draggable={false}
        width={Math.max(2, Math.round(poster.width * scale))}
        height={Math.max(2, Math.round(poster.height * scale))}
      />
    );
  }
  const boxHeight = Math.min(height, Math.round(width * SOUND_SHAPE));
  const footing = height >= LEAST_HEIGHT.badge ? BADGE_HEIGHT : 0;
  return (
    <span
      class="recording-box"
      role="img"
      aria-label={waveform ? `Waveform of ${name}` : `${name}: ${trouble}`}
      style={{ width, height: boxHeight, paddingBottom: footing }}
    >
      {waveform ? (
        <Waveform
          peaks={waveform}
          width={width - 2 * PADDING}
          height={boxHeight - footing - PADDING}
        />
      ) : (
        <Icon name={facts?.width ? "device-camera-video" : "unmute"} />
      )}
      {!waveform && boxHeight >= LEAST_HEIGHT.reason && <span class="reason">{trouble}</span>}
    </span>
  );
}

export function RecordingTile(props: RecordingTileProps): JSX.Element {
  const { preview, trouble, height } = props;
  const { sniffed, facts = {}, poster, problem } = preview;
  const time = facts.duration === undefined ? undefined : formatTime(facts.duration);
  const about = [sniffed.label, facts.width && `${facts.width} × ${facts.height}`, time];
  return (
    <span
      class="thumbnail recording"
      title={[about.filter(Boolean).join(", "), trouble].filter(Boolean).join("\n")}
    >
      <Face {...props} />
      {time && height >= LEAST_HEIGHT.badge && (
        <span class="duration" data-on-picture={!!poster}>
          {time}
        </span>
      )}
      {problem?.kind === "damaged" && (
        <span class="recording-warning" role="img" aria-label={trouble}>
          <Icon name="warning" />
        </span>
      )}
    </span>
  );
}
