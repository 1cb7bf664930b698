// A binary cell in small: its picture or first lines, why it has none, or its first bytes.
import type { JSX } from "preact";
import type { ColumnInfo } from "../../src/protocol/data";
import { usePreview, type CellRef, type ShownPreview } from "../hooks/usePreview";
import { describe, Mark } from "./Mark";
import { isRecording, RecordingTile } from "./RecordingTile";
import { Icon } from "./toolkit";

interface ThumbnailProps {
  cell: CellRef;
  name: string;
  look: ColumnInfo["look"];
  /** The box that the picture must fit. */
  width: number;
  height: number;
}

/** The height of a line of `.first-lines`, so that none is cut in half. */
const TEXT_LINE = 14;

export function explainProblem({ kind, reason }: NonNullable<ShownPreview["problem"]>): string {
  return kind === "damaged" ? `Damaged: ${reason}` : reason[0].toUpperCase() + reason.slice(1);
}

export function Thumbnail({ cell, name, look, width, height }: ThumbnailProps): JSX.Element {
  const preview = usePreview(cell, look === "bytes" ? 0 : Math.max(width, height));
  if (!preview)
    return (
      <span class={look === "bytes" ? undefined : "waiting"} style={{ width: height, height }} />
    );
  const { image, lines, problem, sniffed, hex } = preview;
  if (isRecording(preview)) {
    const trouble = problem && explainProblem(problem);
    return <RecordingTile {...{ preview, name, trouble, width, height }} />;
  }
  if (image) {
    const scale = Math.min(width / image.width, height / image.height);
    const about = describe(preview, image);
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
        <Mark preview={preview} />
        {problem && <Icon name="warning" />}
      </span>
    );
  }
  if (lines && look !== "pictures") {
    return (
      <span class="first-lines" title={sniffed.label}>
        <code style={{ maxHeight: height - (height % TEXT_LINE) }}>{lines}</code>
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
