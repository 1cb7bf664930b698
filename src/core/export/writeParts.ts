import { archiveTypeOf } from "../base/archivePaths";
import { holdsFileBytes, READ_FORMATS } from "../base/formats";
import { isS3 } from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { workers } from "../base/threads/workers";
import { formatCount } from "../base/words";
import type { Sink, Stage } from "../storage/port/storage";
import { findAdded, readAdded } from "../table/added";
import { sliceIndex } from "../table/fileIndex";
import { isLazy } from "../table/lazy";
import type { AddedColumn, ReadOptions, Table } from "../table/table";
import type { Destination, ExportRequest, NamedPart } from "./common/destination";
import { converterFor, type PartJob, type SentColumn } from "./partThreads";
import { writeInterleaved } from "./parts/interleaved";
import { writePart, type PartOptions, type WrittenPart } from "./parts/part";
import {
  groupByPartition,
  isWorthThreads,
  rowBytes,
  splitIntoParts,
  type PlannedPart,
} from "./parts/plan";
import type { ExportOptions } from "./summary";

/** Over a network, waiting for several parts at once costs no thread. */
const NETWORK_PARTS = 3;
/** How many parts one pass over a table may have open. An upload holds a buffer, and a file only a descriptor. */
const OPEN_PARTS = { local: 200, network: 24 };

interface NamedPlan extends PlannedPart {
  name: string;
}

/** What every part of one export is written with. */
interface Writing {
  request: ExportRequest;
  destination: Destination;
  stage: Stage;
  options: PartOptions;
  bytesOf(row: number): number;
}

async function writeHere(
  { request, destination, stage, options, bytesOf }: Writing,
  { name, rows }: NamedPlan,
): Promise<WrittenPart> {
  const earlier = destination.rewrites ? await destination.existing!() : undefined;
  const earlierBytes = earlier?.files.entries.sizes[earlier.files.rows[0]] ?? 0;
  const bytes = rows.reduce((sum, row) => sum + bytesOf(row), earlierBytes);
  const sink = await stage.create(name, bytes);
  return writePart(request.loaded.table, rows, destination.layout, sink, { ...options, earlier });
}

/** A class travels as a number for each file: a text for each would cost both threads a copy. */
async function toSend(
  table: Table,
  column: AddedColumn,
  rows: Uint32Array,
  reading: ReadOptions,
): Promise<SentColumn> {
  const { field } = column;
  const coded = "byEntry" in column && column.byEntry.coded;
  if (!coded || coded.values.length > rows.length)
    return { field, values: await readAdded(table, column, rows, reading) };
  const codes = rows.map((row) => coded.codeAt(table.files.rows[row]));
  return { field, values: coded.values, codes };
}

async function writeOnThread(
  { request, destination, stage, options }: Writing,
  { name, rows }: NamedPlan,
): Promise<WrittenPart> {
  const { loaded, target } = request;
  const wanted = new Set(
    destination.layout.columns.flatMap((column) => findAdded(loaded.table, column) ?? []),
  );
  const unreadable: WrittenPart["skipped"] = [];
  const reading: ReadOptions = {
    ...options,
    onSkipped: (path, cause) => unreadable.push({ path, cause }),
  };
  const added = await mapLimited([...wanted], 1, (column) =>
    toSend(loaded.table, column, rows, reading),
  );
  if (destination.layout.columns.some((column) => isLazy(loaded.table, column))) {
    const { field, vector } = loaded.table.lazy!;
    added.push({ field, values: Array.from(rows, vector([field.name]).at) });
  }
  const job: PartJob = {
    kind: "part",
    query: { ...loaded.query, where: [] },
    index: sliceIndex(loaded.table.files, rows),
    added,
    format: target.format,
    layout: destination.layout,
    file: stage.reserve!(name),
    skipUnreadable: target.skipUnreadable,
  };
  const part = await workers.run<WrittenPart>(job, {
    signal: options.signal,
    interruptible: true,
    onProgress: (count) => options.onRows(count as number),
  });
  return { ...part, skipped: part.skipped.concat(unreadable) };
}

async function writeInPasses(
  { request, destination, stage, options }: Writing,
  plans: NamedPlan[],
): Promise<NamedPart[]> {
  // Parts that start near each other need the same row groups.
  const waiting = plans.toSorted((a, b) => a.rows[0] - b.rows[0]);
  const all: NamedPart[] = [];
  while (waiting.length) {
    const pass = waiting.splice(0, OPEN_PARTS[stage.reserve ? "local" : "network"]);
    const open: { rows: Uint32Array; sink: Sink }[] = [];
    try {
      for (const { name, rows } of pass) open.push({ rows, sink: await stage.create(name) });
      const written = await writeInterleaved(
        request.loaded.table,
        open,
        destination.layout,
        options,
      );
      all.push(...pass.map(({ name, values }, i) => ({ ...written[i], name, values })));
    } catch (error) {
      for (const { sink } of open) sink.abandon();
      throw error;
    }
  }
  return all;
}

function countRows(total: number, { onProgress }: ExportOptions): (count: number) => void {
  let done = 0;
  return (count) => {
    done += count;
    const message = `${formatCount(done)} of ${formatCount(total)} rows`;
    onProgress?.({ fraction: done / total, message });
  };
}

/** Writes the rows into the stage, on as many threads as pay off. */
export async function writeParts(
  request: ExportRequest,
  destination: Destination,
  stage: Stage,
  options: ExportOptions,
): Promise<NamedPart[]> {
  const { loaded, rows, target } = request;
  const { table, query } = loaded;
  const { layout } = destination;
  const bytesOf = rowBytes(table, layout.columns, READ_FORMATS[query.format].decodes);
  const networked = !stage.reserve || table.files.entries.folders.some(({ path }) => isS3(path));
  const inOnePass = table.files.entries.folders.some(
    ({ archive }) => archive && archiveTypeOf(archive.path) === "tar.gz",
  );
  const threaded =
    holdsFileBytes(query.format) &&
    !inOnePass &&
    !networked &&
    !destination.rewrites &&
    isWorthThreads(rows, bytesOf);
  const groups =
    rows.length || destination.needsFile
      ? (destination.group?.(rows) ??
        (await groupByPartition(table, rows, destination.partitionBy, options.signal)))
      : [];
  const threads = threaded ? workers.size : 1;
  const parts = destination.oneFile
    ? groups.map((group) => ({ ...group, shard: { index: 0, count: 1 } }))
    : splitIntoParts(groups, bytesOf, threads);
  const plans: NamedPlan[] = [];
  for (const [i, part] of parts.entries())
    plans.push({ ...part, name: await destination.partName(part.values, i, part.shard) });

  // One part's failure stops the others.
  const failure = new AbortController();
  const partOptions: PartOptions = {
    signal: AbortSignal.any([failure.signal, ...(options.signal ? [options.signal] : [])]),
    skipUnreadable: target.skipUnreadable,
    onRows: countRows(rows.length, options),
    onNote: options.onNote,
    convert: await converterFor(target.format, layout),
  };
  const writing = { request, destination, stage, options: partOptions, bytesOf };
  if (!table.rowPerFile && groups.length > 1) return writeInPasses(writing, plans);

  const write = threaded ? writeOnThread : writeHere;
  const atOnceHere = networked && !inOnePass ? NETWORK_PARTS : 1;
  return mapLimited(plans, threaded ? threads + 1 : atOnceHere, async (plan) => {
    try {
      return { ...(await write(writing, plan)), name: plan.name, values: plan.values };
    } catch (error) {
      failure.abort(error);
      throw error;
    }
  });
}
