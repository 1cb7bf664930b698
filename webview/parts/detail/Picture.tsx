// A picture or a document in full, with its pages, its bands and its text.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ContentStart, PreviewRequest } from "../../../src/protocol/data";
import { useContentUrl } from "../../hooks/useContentUrl";
import { useDrawing } from "../../hooks/useDrawing";
import type { CellRef, ShownPreview } from "../../hooks/usePreview";
import { hasPixels, pageWord } from "../Mark";
import { About, factsLine, Problem } from "./About";
import { Pager } from "./Pager";
import { MaskValues, SampleBar } from "./Samples";
import { Zoom } from "./Zoom";

interface PictureProps {
  cell: CellRef;
  name: string;
  thumbnail: ShownPreview;
  start?: ContentStart;
}

/** The first is drawn at once, and the second when zooming needs it. */
const DRAWN_SIZES = { fitting: 1536, zoomed: 4096 };
/** Where the browser shows the file itself, the drawing only carries the details. */
const UNSEEN_SIZE = 16;
const LARGEST_ORIGINAL = 32e6;
const BROWSER_IMAGES = /^(jpg|png|gif|webp|avif)$/;

function browserShows(
  { size, sniffed }: ContentStart,
  { problem, treatment }: ShownPreview,
): boolean {
  return !problem && !treatment && BROWSER_IMAGES.test(sniffed.type) && size <= LARGEST_ORIGINAL;
}

function PageText({ text }: { text: string }): JSX.Element {
  if (!text.trim()) return <p class="dim">This page has no text.</p>;
  return (
    <pre class="text page-text" tabIndex={0} role="group" aria-label="The text of the page">
      {text}
    </pre>
  );
}

export function Picture({ cell, name, thumbnail, start }: PictureProps): JSX.Element {
  const [request, setRequest] = useState<PreviewRequest>({ size: DRAWN_SIZES.fitting });
  const ask = (change: Partial<PreviewRequest>): void => setRequest({ ...request, ...change });
  const original = start && browserShows(start, thumbnail) ? start : undefined;
  const originalUrl = useContentUrl(
    cell,
    original && { size: original.size, mime: original.sniffed.mime },
  );
  const { drawing, current } = useDrawing(
    cell,
    start && (original ? { size: UNSEEN_SIZE } : request),
  );
  const preview = drawing ?? thumbnail;
  const image = original ? thumbnail.image : preview.image;
  const pages = preview.facts?.pages ?? thumbnail.facts?.pages ?? 1;
  const isFull = original ? !!originalUrl : !!drawing;
  const scales = !hasPixels(preview) || preview.sniffed.type === "svg";

  function onSide(side: number): void {
    const hasMore = scales || Math.max(image!.width, image!.height) > request.size;
    if (hasMore && side > request.size) ask({ size: DRAWN_SIZES.zoomed });
  }

  return (
    <>
      {image ? (
        <Zoom
          {...image}
          url={originalUrl ?? image.url}
          name={name}
          facts={factsLine(preview, start)}
          sharp={isFull && !scales}
          busy={!original && !current}
          onSide={onSide}
        />
      ) : (
        <div class="stage" />
      )}
      {pages > 1 && !original && (
        <Pager
          word={pageWord(preview)}
          page={request.page ?? 0}
          pages={pages}
          onPage={(page) => ask({ page })}
        />
      )}
      {!original && (
        <SampleBar preview={preview} thumbnail={thumbnail} request={request} ask={ask} />
      )}
      <Problem preview={preview} />
      {preview.samples?.values && <MaskValues values={preview.samples.values} />}
      {preview.text !== undefined && <PageText text={preview.text} />}
      <About preview={preview} />
    </>
  );
}
