// Reads whole members of a zip, neighbours together.
import { crc32 } from "node:zlib";
import { LENGTH_BYTES } from "../../../port/storage";
import { BadArchive, type Member } from "../../common/format";
import { inflateEach, type Deflated } from "./inflate";
import {
  Damage,
  Method,
  dataAfter,
  findData,
  packedOf,
  whyUnreadable,
  type Packed,
} from "./packed";
import { unpackedPieces } from "./pieces";
import { readBuffer, type Source } from "./records";
import { Spare } from "./spare";

/** The most that one read takes in, and the most that it unpacks to. A larger member is streamed. */
export const RUN_BYTES = 2 << 20;
/** Reading over this much that nobody wants is cheaper than another read. */
const GAP_BYTES = 64 << 10;
/** How much longer a header may be than the directory suggests, without costing another read. */
const HEADER_SLACK = 128;

const spare = new Spare(RUN_BYTES);

interface Origin {
  file: Source;
  signal?: AbortSignal;
}

interface Job {
  packed: Packed;
  /** Where in the scratch its bytes belong. */
  room?: Uint8Array;
  result?: Uint8Array | BadArchive;
}

interface Run {
  start: number;
  end: number;
  size: number;
  jobs: Job[];
}

/** In `scratch`, each member lies behind its length, as Parquet wants it. */
function jobsFor(members: Member[], scratch?: Uint8Array): Job[] {
  const view = scratch && new DataView(scratch.buffer, scratch.byteOffset, scratch.length);
  let end = 0;
  return members.map((member) => {
    const packed = packedOf(member);
    const start = end + LENGTH_BYTES;
    end = start + member.size;
    if (!view || end > view.byteLength) return { packed, room: undefined, result: undefined };
    view.setUint32(start - LENGTH_BYTES, member.size, true);
    const room = new Uint8Array(view.buffer, view.byteOffset + start, member.size);
    return { packed, room, result: undefined };
  });
}

function runsOf(jobs: Job[]): Run[] {
  const runs: Run[] = [];
  for (const job of jobs.sort((a, b) => a.packed.headerAt - b.packed.headerAt)) {
    const { headerAt, headerBytes, storedSize, size } = job.packed;
    const end = headerAt + headerBytes + HEADER_SLACK + storedSize;
    const run = runs.at(-1);
    const isNear = run && headerAt - run.end <= GAP_BYTES;
    if (isNear && end - run.start <= RUN_BYTES && run.size + size + storedSize <= 2 * RUN_BYTES) {
      run.end = Math.max(run.end, end);
      run.size += size + storedSize;
      run.jobs.push(job);
    } else runs.push({ start: headerAt, end, size: size + storedSize, jobs: [job] });
  }
  return runs;
}

function checked({ packed, room }: Job, bytes: Uint8Array | BadArchive): Uint8Array | BadArchive {
  if (bytes instanceof BadArchive) return bytes;
  if (bytes.length !== packed.size) return new BadArchive(Damage.Size);
  if ((bytes.length && crc32(bytes)) !== packed.checksum) return new BadArchive(Damage.Checksum);
  const target = room ?? new Uint8Array(bytes.length);
  target.set(bytes);
  return target;
}

/** Leaves without a result those that need more than this one read. */
async function readRun(file: Source, { start, end, jobs }: Run): Promise<void> {
  const buffer = spare.take(end - start);
  const bytes = await readBuffer(file, start, end, buffer);
  const deflated: (Deflated & { job: Job })[] = [];
  for (const job of jobs) {
    const { packed } = job;
    const at = dataAfter(bytes, packed.headerAt - start);
    if (!at || at + packed.storedSize > bytes.length) continue;
    const stored = new Uint8Array(bytes.buffer, bytes.byteOffset + at, packed.storedSize);
    if (packed.method === Method.Stored || !stored.length) job.result = checked(job, stored);
    else if (packed.method === Method.Deflate) deflated.push({ packed, stored, job });
  }
  inflateEach(deflated, ({ job }, inflated) => {
    job.result = checked(job, inflated);
  });
  spare.giveBack(buffer);
}

async function readAlone(
  { file, signal }: Origin,
  { packed, room }: Job,
): Promise<Uint8Array | BadArchive> {
  try {
    const dataAt = await findData(file, packed);
    const target = room ?? new Uint8Array(packed.size);
    let at = 0;
    for await (const piece of unpackedPieces(file, dataAt, packed)) {
      signal?.throwIfAborted();
      target.set(piece, at);
      at += piece.length;
    }
    return target;
  } catch (error) {
    if (error instanceof BadArchive) return error;
    throw error;
  }
}

export async function readWhole(
  archive: Origin,
  members: Member[],
  scratch?: Uint8Array,
): Promise<(Uint8Array | BadArchive)[]> {
  const jobs = jobsFor(members, scratch);
  for (const job of jobs) job.result = whyUnreadable(job.packed, archive.file.size);
  const small = jobs.filter(
    ({ packed, result }) => !result && Math.max(packed.size, packed.storedSize) <= RUN_BYTES,
  );
  for (const run of runsOf(small)) {
    archive.signal?.throwIfAborted();
    await readRun(archive.file, run);
  }
  for (const job of jobs) job.result ??= await readAlone(archive, job);
  return jobs.map(({ result }) => result!);
}
