// Sound and film, in the browser's own player.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ContentStart } from "../../../src/protocol/data";
import { formatBytes } from "../../../src/protocol/shared";
import { useContentUrl } from "../../hooks/useContentUrl";
import { usePlayback } from "../../hooks/usePlayback";
import { usePreview, type CellRef, type ShownPreview } from "../../hooks/usePreview";
import { Seeker } from "./Seeker";
import { Button, Icon } from "../toolkit";

interface PlayerProps {
  cell: CellRef;
  start: ContentStart;
  preview: ShownPreview;
}

interface Source {
  url?: string;
  /** Shown in place of the player, while the file waits for a click or cannot be played. */
  standIn?: JSX.Element;
  canPlay: boolean;
  load(): void;
  fail(): void;
}

/** Larger sound and film wait for a click, since they may have to cross a network. */
const FETCHED_UNASKED = 16e6;
const LARGEST_PLAYED = 512e6;
const POSTER_PIXELS = 640;

export function isPlayable(mime: string): boolean {
  return /^(audio|video)\/|\/ogg$/.test(mime);
}

function refusalOf({ start, preview }: PlayerProps): string {
  if (start.size > LARGEST_PLAYED)
    return `Files over ${formatBytes(LARGEST_PLAYED)} are not played here.`;
  if (preview.problem?.kind === "damaged") return "This file cannot be played.";
  return "This editor cannot play this format or codec.";
}

function useSource(props: PlayerProps): Source {
  const { size, sniffed } = props.start;
  const [wanted, setWanted] = useState(size <= FETCHED_UNASKED);
  const [failed, setFailed] = useState(size > LARGEST_PLAYED);
  const url = useContentUrl(
    props.cell,
    wanted && !failed ? { size, mime: sniffed.mime } : undefined,
  );
  const load = (): void => setWanted(true);
  const source = { url, canPlay: !failed, load, fail: () => setFailed(true) };
  if (wanted && !failed) return source;
  const standIn = failed ? (
    <p class="problem dim">
      <Icon name="info" />
      {refusalOf(props)}
    </p>
  ) : (
    <p>
      <Button icon="play" label={`Load ${formatBytes(size)}`} onClick={load} />
    </p>
  );
  return { ...source, standIn };
}

function SoundPlayer(props: PlayerProps): JSX.Element {
  const { waveform, facts } = props.preview;
  const { url, standIn, canPlay, load, fail } = useSource(props);
  const { position, seek, toggle, wiring } = usePlayback();
  return (
    <>
      {waveform && !!facts?.duration && (
        <Seeker
          peaks={waveform}
          duration={facts.duration}
          position={position}
          disabled={!canPlay}
          onSeek={(seconds) => {
            load();
            seek(seconds);
          }}
          onToggle={url ? toggle : load}
        />
      )}
      {standIn ?? <audio controls src={url} onError={fail} {...wiring} />}
    </>
  );
}

function VideoPlayer(props: PlayerProps): JSX.Element {
  const { url, standIn, fail } = useSource(props);
  const poster = usePreview(props.cell, POSTER_PIXELS)?.poster;
  const hasPicture = !!props.preview.facts?.width;
  if (standIn)
    return (
      <>
        {poster && <img class="poster" src={poster.url} alt="A frame of the video" />}
        {standIn}
      </>
    );
  return (
    <video
      controls
      src={url}
      poster={poster?.url}
      onError={fail}
      // Without the video's codec, a browser plays the sound and reports nothing.
      onLoadedMetadata={({ currentTarget }) => hasPicture && !currentTarget.videoWidth && fail()}
    />
  );
}

export function Player(props: PlayerProps): JSX.Element {
  const type = props.preview.facts?.type ?? props.start.sniffed.mime;
  return type.startsWith("video/") ? <VideoPlayer {...props} /> : <SoundPlayer {...props} />;
}
