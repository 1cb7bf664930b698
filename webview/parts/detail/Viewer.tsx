// A cell's content as what it is: a picture, sound, film, text or bytes.
import type { JSX } from "preact";
import type { ContentStart } from "../../../src/protocol/data";
import { formatBytes, formatCount } from "../../../src/protocol/shared";
import { useContentUrl, type WantedContent } from "../../hooks/useContentUrl";
import { usePreview, type CellRef } from "../../hooks/usePreview";
import { useRequest } from "../../hooks/useRequest";
import { call } from "../../state/host";
import { explainProblem } from "../Thumbnail";
import { Icon } from "../toolkit";
import { Bytes } from "./Bytes";
import { isPlayable, Player } from "./Player";
import { Zoom } from "./Zoom";

const STAND_IN_PIXELS = 192;
const LARGEST_ORIGINAL = 32e6;
const BROWSER_IMAGES = /^(jpg|png|gif|webp|avif)$/;

/** The file itself where the browser can show it, and else a drawing of it. */
function fullPicture({ size, sniffed }: ContentStart, hasProblem: boolean): WantedContent {
  const browserShowsIt =
    !hasProblem && BROWSER_IMAGES.test(sniffed.type) && size <= LARGEST_ORIGINAL;
  return browserShowsIt ? { size, mime: sniffed.mime } : "drawn";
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
  const full = useContentUrl(cell, image && start && fullPicture(start, !!problem));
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
          {explainProblem(problem)}
        </p>
      )}
      {!image &&
        start &&
        (isPlayable(start.sniffed.mime) ? (
          <Player cell={cell} start={start} />
        ) : (
          <Bytes {...start} />
        ))}
    </>
  );
}
