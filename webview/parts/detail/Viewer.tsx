// A cell's content as what it is: a picture, a document, sound, film, text or bytes.
import type { JSX } from "preact";
import type { ContentStart } from "../../../src/protocol/data";
import { useDrawing } from "../../hooks/useDrawing";
import { usePreview, type CellRef, type ShownPreview } from "../../hooks/usePreview";
import { useRequest } from "../../hooks/useRequest";
import { call } from "../../state/host";
import { About, factsLine, Problem } from "./About";
import { Bytes } from "./Bytes";
import { Picture } from "./Picture";
import { isPlayable, Player } from "./Player";

export const STAND_IN_PIXELS = 192;
const RECORDING_PIXELS = 768;

interface PartProps {
  cell: CellRef;
  thumbnail: ShownPreview;
  start?: ContentStart;
}

function Recording({ cell, thumbnail, start }: PartProps): JSX.Element {
  const { drawing } = useDrawing(cell, { size: RECORDING_PIXELS });
  const preview = drawing ?? thumbnail;
  return (
    <>
      {start && <Player cell={cell} start={start} preview={preview} />}
      <p class="facts">{factsLine(preview, start)}</p>
      <Problem preview={preview} />
      <About preview={preview} />
    </>
  );
}

/** A file without a picture may still have details, as a DICOM report does. */
function Undrawn({ cell, thumbnail, start }: PartProps): JSX.Element {
  const mayHaveDetails = !!thumbnail.sniffed.type && thumbnail.lines === undefined;
  const { drawing } = useDrawing(cell, mayHaveDetails ? { size: STAND_IN_PIXELS } : undefined);
  return (
    <>
      <p class="facts">{factsLine(thumbnail, start)}</p>
      <Problem preview={thumbnail} />
      {drawing && <About preview={drawing} />}
      {start && <Bytes {...start} />}
    </>
  );
}

export function Viewer({ cell, name }: { cell: CellRef; name: string }): JSX.Element {
  const thumbnail = usePreview(cell, STAND_IN_PIXELS);
  const readable = !!thumbnail && thumbnail.problem?.kind !== "unreadable";
  const { view, position, column } = cell;
  const { value: start } = useRequest(
    (signal) => (readable ? call("contentStart", { view, position, column }, signal) : undefined),
    [readable],
  );
  if (!thumbnail) return <div class="stage" />;
  const props = { cell, thumbnail, start };
  if (isPlayable(thumbnail.sniffed.mime)) return <Recording {...props} />;
  return thumbnail.image ? <Picture {...props} name={name} /> : <Undrawn {...props} />;
}
