// A cell's content as what it is: a picture, sound, film, text or bytes.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ContentStart } from "../../../src/protocol/data";
import { formatBytes, formatCount, hexByte } from "../../../src/protocol/shared";
import { useContentUrl } from "../../hooks/useContentUrl";
import { usePreview, type CellRef } from "../../hooks/usePreview";
import { useRequest } from "../../hooks/useRequest";
import { call } from "../../state/host";
import { Button, Icon } from "../toolkit";
import { explain } from "../Thumbnail";
import { Zoom } from "./Zoom";

const STAND_IN_PIXELS = 192;
const HEX_LINE = 8;
/** Larger sound and film wait for a click, since they may have to cross a network. */
const FETCHED_UNASKED = 16e6;
const LARGEST_PLAYED = 512e6;
const LARGEST_ORIGINAL = 32e6;
const BROWSER_IMAGES = /^(jpg|png|gif|webp|avif)$/;

function hexDump(bytes: Uint8Array): string {
  return Array.from({ length: Math.ceil(bytes.length / HEX_LINE) }, (_, line) => {
    const some = [...bytes.subarray(line * HEX_LINE, (line + 1) * HEX_LINE)];
    const letters = some.map((byte) =>
      byte >= 32 && byte < 127 ? String.fromCharCode(byte) : ".",
    );
    return `${(line * HEX_LINE).toString(16).padStart(6, "0")}  ${some
      .map(hexByte)
      .join(" ")
      .padEnd(HEX_LINE * 3)} ${letters.join("")}`;
  }).join("\n");
}

function Bytes({ text, head }: ContentStart): JSX.Element {
  return (
    <pre
      class={text === undefined ? "hex" : "text"}
      tabIndex={0}
      role="group"
      aria-label={text === undefined ? "The first bytes" : "The start of the text"}
    >
      {text ?? hexDump(head)}
    </pre>
  );
}

function Player({ cell, start }: { cell: CellRef; start: ContentStart }): JSX.Element {
  const {
    size,
    sniffed: { mime },
  } = start;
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

export function Viewer({ cell, name }: { cell: CellRef; name: string }): JSX.Element {
  const preview = usePreview(cell, STAND_IN_PIXELS);
  const readable = !!preview && preview.problem?.kind !== "unreadable";
  const { view, position, column } = cell;
  const { value: start } = useRequest(
    (signal) => (readable ? call("contentStart", { view, position, column }, signal) : undefined),
    [readable],
  );
  const { image, problem, sniffed } = preview ?? {};
  const asItIs =
    !!start &&
    !problem &&
    BROWSER_IMAGES.test(start.sniffed.type) &&
    start.size <= LARGEST_ORIGINAL;
  const full = useContentUrl(
    cell,
    image && start && (asItIs ? { size: start.size, mime: start.sniffed.mime } : "drawn"),
  );
  const facts = [
    sniffed?.label,
    image && `${formatCount(image.width)} × ${formatCount(image.height)}`,
    start && formatBytes(start.size),
  ]
    .filter(Boolean)
    .join(" · ");
  if (!preview) return <div class="stage" />;
  return (
    <>
      {image ? (
        <Zoom
          {...image}
          url={full ?? image.url}
          name={name}
          facts={facts}
          sharp={!!full && preview.sniffed.type !== "svg"}
        />
      ) : (
        <p class="facts">{facts}</p>
      )}
      {problem && problem.kind !== "not-an-image" && (
        <p class="problem">
          <Icon name="warning" />
          {explain(problem)}
        </p>
      )}
      {!image &&
        start &&
        (/^(audio|video)\/|\/ogg$/.test(start.sniffed.mime) ? (
          <Player cell={cell} start={start} />
        ) : (
          <Bytes {...start} />
        ))}
    </>
  );
}
