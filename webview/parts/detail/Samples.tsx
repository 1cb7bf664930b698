// The numbers behind a raster or a mask, and the choice of how to see them.
import type { JSX } from "preact";
import type { MaskValue, PreviewRequest } from "../../../src/protocol/data";
import type { ShownPreview } from "../../hooks/usePreview";
import { Select } from "../controls";

interface SampleBarProps {
  preview: ShownPreview;
  /** As first drawn, since a raw drawing has no treatment. */
  thumbnail: ShownPreview;
  request: PreviewRequest;
  ask(change: Partial<PreviewRequest>): void;
}

const TREATED = { stretched: "Stretched", coloured: "Coloured" };
const SIGNIFICANT_DIGITS = 5;

function formatSample(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}

function formatShare(share: number): string {
  return share < 0.001 ? "< 0.1%" : `${(share * 100).toFixed(1)}%`;
}

function bandChoices(bands: number): [string, string][] {
  const numbered = Array.from({ length: bands }, (_, i): [string, string] => [`${i}`, `${i + 1}`]);
  return [["", "Default"], ...numbered];
}

export function SampleBar({
  preview,
  thumbnail,
  request,
  ask,
}: SampleBarProps): JSX.Element | null {
  const treatment = preview.treatment ?? thumbnail.treatment;
  const { bands = 1, range } = preview.samples ?? {};
  if (!treatment && !request.raw && bands === 1 && !range) return null;
  return (
    <div class="sample-bar">
      {(treatment || request.raw) && (
        <Select
          label="Values"
          value={request.raw ? "raw" : ""}
          choices={[
            ["", TREATED[treatment ?? "stretched"]],
            ["raw", "Raw"],
          ]}
          onChange={(value) => ask({ raw: value === "raw" })}
        />
      )}
      {bands > 1 && (
        <Select
          label="Band"
          value={`${request.band ?? ""}`}
          choices={bandChoices(bands)}
          onChange={(value) => ask({ band: value ? Number(value) : undefined })}
        />
      )}
      {range && (
        <span class="facts">
          Range {formatSample(range[0])} to {formatSample(range[1])}
        </span>
      )}
    </div>
  );
}

export function MaskValues({ values }: { values: MaskValue[] }): JSX.Element {
  return (
    <ul class="mask-values" aria-label="Values and their shares">
      {values.map(({ value, share, colour }) => (
        <li key={value}>
          <span class="swatch" style={{ background: colour }} />
          {value}
          <span class="dim">{formatShare(share)}</span>
        </li>
      ))}
    </ul>
  );
}
