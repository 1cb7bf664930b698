// Inspects a folder's rows in runs: many small local files together, and any other alone.
import { causeOf } from "../base/errors";
import { isS3, nameOf } from "../base/locations";
import { untilAborted } from "../base/threads/abortable";
import { LibraryFailure } from "../media/common/libraries";
import { examine } from "../media/decoders";
import { concernsOneFile } from "../sources/contents";
import { withFile } from "../storage/port/reading";
import type { ListedFile, Storages } from "../storage/port/storage";
import { fileAt, type FileIndex } from "../table/fileIndex";
import { inspectBatch } from "./batch";
import { inspect, type Inspection } from "./inspect";
import type { Inspected, InspectOptions } from "./subjects";

interface Subject {
  row: number;
  file: ListedFile & { withHash: boolean };
  /** From an earlier check. */
  known?: Inspection;
}

interface Runs {
  runs: Iterable<Subject[]>;
  inspectRun(run: Subject[]): Promise<Inspected[]>;
}

const LONGEST_RUN = 32;
const MOST_SMALL_BYTES = 1 << 20;

/** Only a file that shares its size with another can be a copy. */
function sharedSizes({ entries, rows: entryOf }: FileIndex, rows: Uint32Array): Set<number> {
  const sizes = Float64Array.from(rows, (row) => entries.sizes[entryOf[row]]).sort();
  return new Set(sizes.filter((size, i) => size === sizes[i - 1]));
}

function fitsBatch({ file, known }: Subject): boolean {
  return !known && file.size <= MOST_SMALL_BYTES && !file.archive && !isS3(file.path);
}

export function planRuns(
  index: FileIndex,
  rows: Uint32Array,
  storages: Storages,
  { signal, memory }: InspectOptions,
): Runs {
  const sizesToHash = sharedSizes(index, rows);
  /** It grows while batches end in their turn, so that few or slow files still use every core and show progress. */
  let runLength = 1;

  function subjectOf(row: number): Subject {
    const listed = fileAt(index, row);
    const withHash = sizesToHash.has(listed.size);
    const recalled = memory?.recall(row);
    const known = recalled?.hash || !withHash ? recalled : undefined;
    return { row, file: { ...listed, withHash }, known };
  }

  function* runs(): Generator<Subject[]> {
    let run: Subject[] = [];
    for (const row of rows) {
      const subject = subjectOf(row);
      const joins = run.length < runLength && fitsBatch(subject) && fitsBatch(run[0] ?? subject);
      if (run.length && !joins) {
        yield run;
        run = [];
      }
      run.push(subject);
    }
    if (run.length) yield run;
  }

  async function inspectTogether(run: Subject[]): Promise<(Inspection | undefined)[]> {
    if (!fitsBatch(run[0])) return [];
    const { inspections, inTime } = await inspectBatch(
      run.map(({ file }) => file),
      signal,
    );
    runLength = inTime ? Math.min(2 * run.length, LONGEST_RUN) : 1;
    return inspections;
  }

  async function inspectRow({ row, file }: Subject, fromBatch?: Inspection): Promise<Inspection> {
    const how = { withHash: file.withHash, examine, signal };
    try {
      const inspection =
        fromBatch ??
        (await withFile(storages, file, (open) => inspect(open, nameOf(file.path), how)));
      memory?.keep(row, inspection);
      return inspection;
    } catch (error) {
      // A failure that concerns this file alone is a finding. Any other ends the check.
      if (error instanceof LibraryFailure || !concernsOneFile(file.path, error)) throw error;
      return { faults: [{ problem: "unreadable", detail: causeOf(error) }] };
    }
  }

  async function inspectRun(run: Subject[]): Promise<Inspected[]> {
    const fromBatch = await inspectTogether(run);
    const inspected: Inspected[] = [];
    for (const [i, subject] of run.entries()) {
      signal?.throwIfAborted();
      const inspection = subject.known ?? (await inspectRow(subject, fromBatch[i]));
      inspected.push({ row: subject.row, inspection });
    }
    return inspected;
  }

  return { runs: runs(), inspectRun: (run) => untilAborted(inspectRun(run), signal) };
}
