import { isS3 } from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { workers } from "../base/threads/workers";
import { formatCount } from "../base/words";
import type { Sink, Stage } from "../storage/port/storage";
import { sliceIndex } from "../table/fileIndex";
import type { Destination, ExportRequest, NamedPart } from "./destination";
import { writeInterleaved } from "./interleaved";
import { writePart, type WrittenPart } from "./part";
import type { PartJob } from "./partThreads";
import { groupByPartition, isWorthThreads, rowBytes, splitIntoParts } from "./plan";
import type { ExportOptions } from "./summary";

/** Over a network, waiting for several parts at once costs no thread. */
const NETWORK_PARTS = 3;
/** How many parts one pass over a table may have open. An upload holds a buffer, and a file only a descriptor. */
const OPEN_PARTS = { local: 200, network: 24 };

/** Writes the rows into the stage, on as many threads as pay off. */
export async function writeParts(
  { loaded, rows, target }: ExportRequest,
  destination: Destination,
  stage: Stage,
  options: ExportOptions,
): Promise<NamedPart[]> {
  const { table, query } = loaded;
  const { layout, oneFile } = destination;
  const { skipUnreadable } = target;
  const bytesOf = rowBytes(table, layout.columns, query.format === "image");
  const networked = !stage.reserve || table.files.entries.folders.some(({ path }) => isS3(path));
  const threaded =
    query.format === "binaryFile" &&
    !networked &&
    !destination.rewrites &&
    isWorthThreads(rows, bytesOf);
  const groups =
    rows.length || destination.needsFile
      ? await groupByPartition(table, rows, destination.partitionBy, options.signal)
      : [];
  const planned = oneFile ? groups : splitIntoParts(groups, bytesOf, threaded ? workers.size : 1);

  // One part's failure stops the others.
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(options.signal ? [options.signal] : [])]);
  let done = 0;
  const onRows = (count: unknown): void => {
    done += count as number;
    options.onProgress?.({
      fraction: done / rows.length,
      message: `${formatCount(done)} of ${formatCount(rows.length)} rows`,
    });
  };

  async function write(name: string, rows: Uint32Array): Promise<WrittenPart> {
    if (!threaded) {
      const earlier = destination.rewrites ? await destination.existing!() : undefined;
      return writePart(table, rows, layout, await stage.create(name), {
        signal,
        skipUnreadable,
        onRows,
        earlier,
        onNote: options.onNote,
      });
    }
    const part: PartJob = {
      kind: "part",
      query: { ...query, where: [] },
      index: sliceIndex(table.files, rows),
      layout,
      file: stage.reserve!(name),
      skipUnreadable,
    };
    return workers.run(part, {
      signal,
      interruptible: true,
      onProgress: onRows,
    });
  }

  async function writeInPasses(): Promise<NamedPart[]> {
    const named = planned.map((part, i) => ({
      ...part,
      name: destination.partName(part.values, i, planned.length),
    }));
    // Parts that start near each other need the same row groups.
    named.sort((a, b) => a.rows[0] - b.rows[0]);
    const all: NamedPart[] = [];
    while (named.length) {
      const pass = named.splice(0, OPEN_PARTS[stage.reserve ? "local" : "network"]);
      const open: { rows: Uint32Array; sink: Sink }[] = [];
      try {
        for (const { name, rows } of pass) open.push({ rows, sink: await stage.create(name) });
        const written = await writeInterleaved(table, open, layout, { signal, onRows });
        all.push(...pass.map(({ name, values }, i) => ({ ...written[i], name, values })));
      } catch (error) {
        for (const { sink } of open) sink.abandon();
        throw error;
      }
    }
    return all;
  }

  if (!table.rowPerFile && groups.length > 1) return writeInPasses();
  return mapLimited(
    planned,
    threaded ? workers.size + 1 : networked ? NETWORK_PARTS : 1,
    async ({ rows, values }, index) => {
      const name = destination.partName(values, index, planned.length);
      try {
        return { ...(await write(name, rows)), name, values };
      } catch (error) {
        failure.abort(error);
        throw error;
      }
    },
  );
}
