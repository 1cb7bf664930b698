// Keeps the columns of `_media` in a panel's table for as long as the user wants them.
import { BinaryFileError, isCancellation } from "../core/base/errors";
import { plural } from "../core/base/words";
import { factsProgress } from "../core/sources/mediaColumn";
import { allRows } from "../core/table/table";
import type { Outcome } from "../protocol/data";
import type { CurrentTable } from "./currentTable";
import { limited, type Report, type Tasks } from "./tasks";
import type { PanelTable } from "./view/panelTable";

export interface FactsSwitch {
  /** Resolves once the columns are there, or gone. */
  set(wanted: boolean): Promise<void>;
  /** Reads the facts of a table that has just loaded, if they are wanted. */
  resume(): Promise<void>;
  /** Stops reading for a table that is about to be replaced. They stay wanted. */
  pause(): Promise<void>;
}

function whyNoFacts({ loaded }: PanelTable): string {
  if (!loaded)
    return "Spark has no column _media: the facts of files are read on this machine only. These rows have none, and are not filtered by them.";
  return "Facts need a row for each file, or a binary column, and no other column named _media.";
}

function noticeOf(message: string, details: string[] = []): Outcome {
  return { failed: false, message, details: limited(details), actions: [] };
}

/** There is an outcome only if some file has no facts for a reason that the user can act on. */
async function readAll(
  { loaded }: PanelTable,
  signal: AbortSignal,
  report: Report,
): Promise<Outcome | undefined> {
  const { lazy, rowCount } = loaded!.table;
  const failures: string[] = [];
  await lazy!.load(allRows(rowCount), {
    signal,
    skipUnreadable: true,
    onSkipped: (path, cause) => failures.push(`${path}: ${cause}`),
    onNote: (note) => failures.push(note),
    onLoaded: (done, total) => report(factsProgress(done, total)),
  });
  signal.throwIfAborted();
  if (!failures.length) return undefined;
  return noticeOf(`The facts of ${plural(failures.length, "file")} could not be read.`, failures);
}

export function createFactsSwitch(current: CurrentTable, tasks: Tasks): FactsSwitch {
  let isReading = false;
  let isPaused = false;

  async function add(
    panelTable: PanelTable,
    signal: AbortSignal,
    report: Report,
  ): Promise<Outcome | undefined> {
    try {
      const outcome = await readAll(panelTable, signal, report);
      if (panelTable !== current.panelTable) return undefined;
      const next = panelTable.withFacts!(true);
      current.replace(next);
      const isEmpty = !next.columns.some(({ fact }) => fact);
      return outcome ?? (isEmpty ? noticeOf("No row is of a kind that has facts.") : undefined);
    } catch (error) {
      if (!isPaused) current.update({ facts: false });
      if (isCancellation(error)) return undefined;
      throw error;
    }
  }

  async function resume(): Promise<void> {
    const { panelTable, status } = current;
    if (!status.facts || status.phase !== "ready" || status.task) return;
    if (!panelTable || panelTable.info.facts === "shown") return;
    if (!panelTable.withFacts)
      return current.update({ facts: false, outcome: noticeOf(whyNoFacts(panelTable)) });
    isReading = true;
    isPaused = false;
    await tasks.run({
      title: "Reading facts",
      ifCancelled: "",
      work: (signal, report) => add(panelTable, signal, report),
    });
    isReading = false;
    // A load may have replaced the table meanwhile.
    if (!isPaused) await resume();
  }

  async function pause(): Promise<void> {
    if (!isReading) return;
    isPaused = true;
    await tasks.stop();
  }

  return {
    resume,
    pause,
    async set(wanted) {
      if (!wanted) await pause();
      else if (current.status.task && !isReading)
        throw new BinaryFileError("A job is running in this panel. Wait for it, or cancel it.");
      const { panelTable } = current;
      if (!wanted && panelTable?.info.facts === "shown")
        current.replace(panelTable.withFacts!(false));
      current.update({ facts: wanted });
      await resume();
    },
  };
}
