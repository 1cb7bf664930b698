// Opens a panel's source as a table, on this machine or on its cluster.
import { isDeepStrictEqual } from "node:util";
import { tidyChoices } from "../core/base/query";
import { untilAborted } from "../core/base/threads/abortable";
import type { Guess } from "../core/dataset/guess";
import { describeGuessBriefly } from "../core/dataset/guess/words";
import type { Reading } from "../protocol/state";
import type { SessionSettings } from "./api";
import { loadLocally, type LoadRequest, type LoadResult } from "./load/loader";
import { localTable } from "./load/localTable";
import type { Walks } from "./load/walks";
import type { PanelTable } from "./view/panelTable";

interface Opened {
  next: PanelTable;
  /** How the reading differs from Spark's defaults, in one line. */
  adjustment?: string;
}

interface OpenRequest extends Omit<LoadRequest, "onPartial"> {
  /** Its findings carry over if the files are the same. */
  before: PanelTable | undefined;
  onPartial(partial: Opened): void;
}

type Opener = (request: OpenRequest) => Promise<Opened>;

/** Without whatever else a query holds. */
export function readingOf({ format, options, dataset }: Reading): Reading {
  const choices = tidyChoices(dataset);
  return choices ? { format, options, dataset: choices } : { format, options };
}

/** True after an option that only changes how the files of one listing are shown. */
function hasSameFiles(a: PanelTable, b: PanelTable): boolean {
  const { files } = a.loaded!.table;
  const { files: others, rowPerFile } = b.loaded!.table;
  return (
    rowPerFile &&
    files.entries === others.entries &&
    files.rows.length === others.rows.length &&
    files.rows.every((entry, row) => entry === others.rows[row])
  );
}

/** Leaks and conflicts hold only while the splits and labels do. */
function carryOver(before: PanelTable, next: PanelTable): void {
  const placing = ({ query, loaded }: PanelTable): unknown[] => [
    tidyChoices(query.dataset),
    loaded!.table.partitionColumns,
  ];
  next.signatures = before.signatures;
  next.likeness = before.likeness;
  if (isDeepStrictEqual(placing(before), placing(next))) next.findings = before.findings;
}

function opened({ loaded, note, doubts }: LoadResult, complete: boolean): Opened {
  const adjustment = describeGuessBriefly(note, loaded);
  return { next: localTable(loaded, complete, doubts), adjustment };
}

export function createOpener(settings: SessionSettings, walks: Walks): Opener {
  const { source, connection } = settings;
  /** Why a reading was chosen. That holds for as long as the reading does, also after a refresh. */
  let chosen: Guess = { reading: readingOf(settings.reading), note: settings.note, doubts: [] };

  return async ({ before, onPartial, ...request }) => {
    if (connection) {
      const { clusterTable } = await import("./load/clusterTable");
      const query = { ...source, ...request.reading };
      return { next: await clusterTable(query, connection, request.signal) };
    }
    const { loaded, note, doubts } = await loadLocally(source, walks, {
      ...request,
      onPartial: (partial) => onPartial(opened(partial, false)),
    });
    const reading = readingOf(loaded.query);
    if (request.guess) chosen = { reading, note, doubts };
    const words = isDeepStrictEqual(reading, chosen.reading) ? chosen : { doubts: [] };
    const result = opened({ ...words, loaded }, true);
    if (before?.loaded && hasSameFiles(before, result.next)) carryOver(before, result.next);
    return result;
  };
}

/** Stops at once, even while a label file or a footer is slow to open. What comes after that is dropped. */
export function stoppable(open: Opener): Opener {
  return (request) => {
    const { signal } = request;
    function onPartial(partial: Opened): void {
      if (!signal.aborted) request.onPartial(partial);
    }

    async function openOrDrop(): Promise<Opened> {
      const result = await open({ ...request, onPartial });
      if (signal.aborted) await result.next.close();
      return result;
    }

    return untilAborted(openOrDrop(), signal);
  };
}
