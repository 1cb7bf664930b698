// What a thumbnail says of itself: that it is not shown as stored, or that it has more pages.
import type { JSX } from "preact";
import { formatCount } from "../../src/protocol/shared";
import type { ShownPreview } from "../hooks/usePreview";
import { Icon } from "./toolkit";

export const TREATMENTS = {
  stretched: { icon: "color-mode", meaning: "Stretched to its own range" },
  coloured: { icon: "symbol-color", meaning: "A mask, with a colour for each value" },
};

export function pageWord({ sniffed }: ShownPreview): string {
  return sniffed.type === "dcm" ? "frame" : "page";
}

/** A document's page has no size in pixels. */
export function hasPixels({ sniffed }: ShownPreview): boolean {
  return sniffed.type !== "pdf";
}

/** The thumbnail's tooltip. */
export function describe(preview: ShownPreview, size: { width: number; height: number }): string {
  const { sniffed, facts, treatment } = preview;
  const pages = facts?.pages ?? 1;
  const parts = [
    sniffed.label,
    hasPixels(preview) && `${size.width} × ${size.height}`,
    pages > 1 && `${formatCount(pages)} ${pageWord(preview)}s`,
  ];
  const about = parts.filter(Boolean).join(", ");
  return treatment ? `${about}\n${TREATMENTS[treatment].meaning}` : about;
}

export function Mark({ preview }: { preview: ShownPreview }): JSX.Element | null {
  const { treatment, facts } = preview;
  const pages = facts?.pages ?? 1;
  if (!treatment && pages <= 1) return null;
  return (
    <span class="mark">
      {treatment && (
        <span role="img" aria-label={TREATMENTS[treatment].meaning}>
          <Icon name={TREATMENTS[treatment].icon} />
        </span>
      )}
      {pages > 1 && (
        <span>
          <Icon name="layers" />
          {formatCount(pages)}
        </span>
      )}
    </span>
  );
}
