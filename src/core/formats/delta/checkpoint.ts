// Writes a checkpoint, which spares readers the commits before it.
import { BinaryFileError } from "../../base/errors";
import type { Sink, Storage } from "../../storage/port/storage";
import type { Field } from "../../table/types";
import { createParquetWriter } from "../parquet/writer";
import { cellOf, checkpointActions, checkpointFields } from "./checkpointRows";
import type { Metadata, Snapshot } from "./log";
import { logPath } from "./logFiles";
import { flagOf, integerOf } from "./properties";

const INTERVAL = 10;
const GROUP_ROWS = 20_000;

export function isCheckpointDue(metadata: Metadata, version: number): boolean {
  const interval = integerOf(metadata, "delta.checkpointInterval") ?? INTERVAL;
  const protectedBefore = integerOf(metadata, "delta.requireCheckpointProtectionBeforeVersion");
  return version > 0 && version % interval === 0 && version >= (protectedBefore ?? 0);
}

function refuseStructStatistics(metadata: Metadata): void {
  const asStruct = flagOf(metadata, "delta.checkpoint.writeStatsAsStruct") ?? false;
  const asJson = flagOf(metadata, "delta.checkpoint.writeStatsAsJson") ?? true;
  if (asStruct || !asJson)
    throw new BinaryFileError(
      "its properties ask for a form of statistics that is not implemented",
    );
}

async function encode(fields: Field[], actions: Record<string, unknown>[]): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const sink: Sink = {
    async write(buffers) {
      pieces.push(Buffer.concat(buffers));
    },
    async end() {},
    abandon() {},
  };
  const writer = createParquetWriter(sink, fields, "snappy", {});
  for (let start = 0; start < actions.length; start += GROUP_ROWS) {
    const group = actions.slice(start, start + GROUP_ROWS);
    await writer.write(fields.map(({ name, type }) => group.map((row) => cellOf(row[name], type))));
  }
  await writer.end();
  return Buffer.concat(pieces);
}

async function replaceHint(storage: Storage, table: string, hint: object): Promise<void> {
  const stage = await storage.stage(logPath(table, "_last_checkpoint"), "replace");
  try {
    const sink = await stage.create("");
    await sink.write([Buffer.from(`${JSON.stringify(hint)}\n`)]);
    await sink.end();
    await stage.publish();
  } finally {
    await stage.close();
  }
}

/** `snapshot` must have been read whole. */
export async function writeCheckpoint(
  storage: Storage,
  table: string,
  snapshot: Snapshot,
): Promise<void> {
  const { version, metadata, files } = snapshot;
  refuseStructStatistics(metadata);
  const actions = checkpointActions(snapshot, Date.now());
  const bytes = await encode(checkpointFields(snapshot), actions);
  const name = `${String(version).padStart(20, "0")}.checkpoint.parquet`;
  const created = await storage.createExclusive(logPath(table, name), bytes);
  if (!created) return;
  await replaceHint(storage, table, {
    version,
    size: actions.length,
    sizeInBytes: bytes.length,
    numOfAddFiles: files.length,
  });
}
