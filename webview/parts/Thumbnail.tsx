// A binary cell in small: its picture, why it has none, or its first bytes.
import type { JSX } from "preact";
import type { ColumnInfo } from "../../src/protocol/data";
import { usePreview, type CellRef, type ShownPreview } from "../hooks/usePreview";
import { Icon } from "./toolkit";

interface ThumbnailProps {
  cell: CellRef;
  name: string;
  look: ColumnInfo["look"];
  /** The box that the picture must fit. */
  width: number;
  height: number;
}

export function explainProblem({ kind, reason }: NonNullable<ShownPreview["problem"]>): string {
  return kind === "damaged" ? `Damaged: ${reason}` : reason[0].toUpperCase() + reason.slice(1);
}

export function Thumbnail({ cell, name, look, width, height }: ThumbnailProps): JSX.Element {
  const preview = usePreview(cell, look === "bytes" ? 0 : Math.max(width, height));
  if (!preview)
    return (
      <span class={look === "bytes" ? undefined : "waiting"} style={{ width: height, height }} />
    );
  const { image, problem, sniffed, hex } = preview;
  if (image) {
    const scale = Math.min(width / image.width, height / image.height);
    const about = `${sniffed.label}, ${image.width} × ${image.height}`;
    return (
      <span class="thumbnail" title={problem ? `${about}\n${explainProblem(problem)}` : about}>
        <img
          src={image.url}
          alt={problem ? `${name} (damaged)` : name}
          draggable={false}
          data-enlarged={scale > 1.5 && sniffed.type !== "svg"}
          width={Math.max(2, Math.round(image.width * scale))}
          height={Math.max(2, Math.round(image.height * scale))}
        />
        {problem && <Icon name="warning" />}
      </span>
    );
  }
  if (problem && (look === "pictures" || problem.kind !== "not-an-image")) {
    return (
      <span class="broken" title={explainProblem(problem)}>
        <span class="broken-icon">
          <Icon name="file-media" />
          <Icon name="error" />
        </span>
        <span class="reason">{explainProblem(problem)}</span>
      </span>
    );
  }
  return (
    <span class="hex-cell" title={`${sniffed.label}\n${hex}`}>
      <code class="clipped">{hex}</code>
      <span class="dim">{sniffed.label}</span>
    </span>
  );
}
