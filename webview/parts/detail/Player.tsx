// Sound and film, in the browser's own player.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ContentStart } from "../../../src/protocol/data";
import { formatBytes } from "../../../src/protocol/shared";
import { useContentUrl } from "../../hooks/useContentUrl";
import type { CellRef, ShownPreview } from "../../hooks/usePreview";
import { Button } from "../toolkit";
import { Bytes } from "./Bytes";

/** Larger sound and film wait for a click, since they may have to cross a network. */
const FETCHED_UNASKED = 16e6;
const LARGEST_PLAYED = 512e6;

export function isPlayable(mime: string): boolean {
  return /^(audio|video)\/|\/ogg$/.test(mime);
}

interface PlayerProps {
  cell: CellRef;
  start: ContentStart;
  preview: ShownPreview;
}

export function Player({ cell, start }: PlayerProps): JSX.Element {
  const { size } = start;
  const { mime } = start.sniffed;
  const [wanted, setWanted] = useState(size <= FETCHED_UNASKED);
  const [failed, setFailed] = useState(size > LARGEST_PLAYED);
  const url = useContentUrl(cell, wanted ? { size, mime } : undefined);
  const Media = mime.startsWith("audio/") ? "audio" : "video";
  if (failed)
    return (
      <>
        <p class="dim">This file cannot be played here.</p>
        <Bytes {...start} />
      </>
    );
  if (!wanted)
    return (
      <p>
        <Button icon="play" label={`Load ${formatBytes(size)}`} onClick={() => setWanted(true)} />
      </p>
    );
  return <Media controls src={url} onError={() => setFailed(true)} />;
}
