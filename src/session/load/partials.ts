// Decides when to show the rows so far, without slowing the listing much.
import type { Walk } from "../../core/scan/walkRecord";

const FIRST_PARTIAL_MS = 100;
/** Showing the rows so far may take a tenth of the listing's time. */
const PARTIAL_SHARE = 0.1;
const LEAST_PARTIAL_GAP_MS = 500;
/** After a short listing, a large label file may keep the first picture waiting this long. */
const LABELS_PATIENCE_MS = 400;

export interface Partials {
  onProgress(snapshot: () => Walk): void;
  onListed(walk: Walk): void;
  /** Nothing is shown after this. */
  end(): void;
}

/** `prepare` gives undefined for a walk that has nothing to show yet. */
export function schedulePartials<Rows>(
  prepare: (walk: Walk) => Promise<Rows | undefined>,
  show: (rows: Rows) => void,
): Partials {
  let nextPartial = performance.now() + FIRST_PARTIAL_MS;
  let timer: NodeJS.Timeout | undefined;
  let shown = false;
  let ended = false;

  async function showPartial(walk: Walk): Promise<void> {
    const started = performance.now();
    nextPartial = Infinity;
    // A conflict among the folders so far is reported, if it lasts, by the whole listing.
    const rows = await prepare(walk).catch(() => undefined);
    if (rows && !ended) {
      shown = true;
      show(rows);
    }
    const now = performance.now();
    nextPartial = now + Math.max(LEAST_PARTIAL_GAP_MS, (now - started) / PARTIAL_SHARE);
  }

  return {
    onProgress(snapshot) {
      if (!ended && performance.now() > nextPartial) void showPartial(snapshot());
    },
    onListed(walk) {
      clearTimeout(timer);
      if (shown) return;
      timer = setTimeout(() => {
        void showPartial(walk);
      }, LABELS_PATIENCE_MS);
    },
    end() {
      ended = true;
      clearTimeout(timer);
    },
  };
}
