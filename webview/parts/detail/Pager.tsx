// Steps through the pages of a document or the frames of a scan.
import type { JSX } from "preact";
import { formatCount } from "../../../src/protocol/shared";
import { clamp } from "../../model/numbers";
import { Button } from "../toolkit";

interface PagerProps {
  /** "page" or "frame". */
  word: string;
  /** From 0. */
  page: number;
  pages: number;
  onPage(page: number): void;
}

export function Pager({ word, page, pages, onPage }: PagerProps): JSX.Element {
  const title = word[0].toUpperCase() + word.slice(1);
  const step = (by: number): void => onPage(clamp(page + by, 0, pages - 1));
  return (
    <div class="pager">
      <Button look="icon" icon="arrow-left" label={`Previous ${title}`} onClick={() => step(-1)} />
      <input
        type="range"
        aria-label={title}
        min={1}
        max={pages}
        value={page + 1}
        onInput={(event) => onPage(event.currentTarget.valueAsNumber - 1)}
      />
      <Button look="icon" icon="arrow-right" label={`Next ${title}`} onClick={() => step(1)} />
      <span class="facts" aria-live="polite">
        {title} {formatCount(page + 1)} of {formatCount(pages)}
      </span>
    </div>
  );
}
