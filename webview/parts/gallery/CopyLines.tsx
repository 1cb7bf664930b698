// What a tile says of a copy, so that it can be weighed against the others of its group.
import type { JSX } from "preact";
import type { CopyInfo } from "../../../src/protocol/data";
import { formatBytes, formatCount } from "../../../src/protocol/shared";
import { usePreview, type CellRef } from "../../hooks/usePreview";
import { useRequest } from "../../hooks/useRequest";
import { call } from "../../state/host";
import { store } from "../../state/store";
import { hasPixels } from "../Mark";
import { Icon } from "../toolkit";

/** The lines of text that these take under a tile. */
export const COPY_LINES = 3.5;

function Sizes({ cell, bytes }: { cell: CellRef; bytes?: number }): JSX.Element {
  const preview = usePreview(cell, store.state.tileSize);
  const { view, position, column } = cell;
  const needsSize = bytes === undefined && !!preview;
  const { value: start } = useRequest(
    (signal) => (needsSize ? call("contentStart", { view, position, column }, signal) : undefined),
    [needsSize],
  );
  const size = bytes ?? start?.size;
  const image = preview && hasPixels(preview) ? (preview.image ?? preview.poster) : undefined;
  const parts = [
    image && `${formatCount(image.width)} × ${formatCount(image.height)}`,
    size !== undefined && formatBytes(size),
  ];
  return <span class="clipped">{parts.filter(Boolean).join(" · ")}</span>;
}

/** Not a button, as a list's option may hold none. The keyboard has K. */
function Keep({ copy, onKeep }: { copy: CopyInfo; onKeep(): void }): JSX.Element {
  if (copy.faulty) return <span class="dim">Left out</span>;
  if (copy.kept)
    return (
      <span class="keep kept" title="Export without problems keeps this copy">
        <Icon name="check" />
        Kept
      </span>
    );
  return (
    <span class="keep" title="Keep this copy, and leave out the others (K)" onClick={onKeep}>
      Keep this
    </span>
  );
}

interface CopyLinesProps {
  copy: CopyInfo;
  cell?: CellRef;
  folder?: string;
  onKeep(): void;
}

export function CopyLines({ copy, cell, folder, onKeep }: CopyLinesProps): JSX.Element {
  const { split, label, bytes } = copy;
  return (
    <>
      <div class="caption dim">{cell && <Sizes key={cell.key} cell={cell} bytes={bytes} />}</div>
      <div class="caption placed">
        {split && <span class="tag">{split}</span>}
        {label && <span class="tag clipped">{label}</span>}
        {!split && !label && <span class="clipped dim">{folder}</span>}
      </div>
      <div class="caption choice">
        <Keep copy={copy} onKeep={onKeep} />
      </div>
    </>
  );
}
