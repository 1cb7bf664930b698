// What is said under a file's viewer: its facts, its fault and its details.
import type { JSX } from "preact";
import type { ContentStart } from "../../../src/protocol/data";
import { formatBytes, formatCount } from "../../../src/protocol/shared";
import type { ShownPreview } from "../../hooks/usePreview";
import { hasPixels } from "../Mark";
import { explainProblem } from "../Thumbnail";
import { Icon } from "../toolkit";

function channelsOf(count: number): string {
  return ["mono", "stereo"][count - 1] ?? `${count} channels`;
}

function secondsOf(duration: number): string {
  if (duration < 60) return `${Number(duration.toFixed(2))} s`;
  const seconds = Math.round(duration);
  return `${formatCount(Math.floor(seconds / 60))} min ${seconds % 60} s`;
}

export function factsLine(preview: ShownPreview, start: ContentStart | undefined): string {
  const { duration, sampleRate, channels, width, height } = { ...preview.facts, ...preview.image };
  const parts = [
    preview.sniffed.label,
    hasPixels(preview) && width && height && `${formatCount(width)} × ${formatCount(height)}`,
    duration !== undefined && secondsOf(duration),
    sampleRate && `${sampleRate / 1000} kHz`,
    sampleRate && channels && channelsOf(channels),
    start && formatBytes(start.size),
  ];
  return parts.filter(Boolean).join(" · ");
}

export function Problem({ preview: { problem } }: { preview: ShownPreview }): JSX.Element | null {
  if (!problem || problem.kind === "not-an-image") return null;
  return (
    <p class="problem">
      <Icon name="warning" />
      {explainProblem(problem)}
    </p>
  );
}

export function About({ preview: { details } }: { preview: ShownPreview }): JSX.Element | null {
  if (!details?.length) return null;
  return (
    <dl class="about">
      {details.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
