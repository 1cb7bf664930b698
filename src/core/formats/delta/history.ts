// Which version a Delta table had at a time, by Spark's rules.
import { BinaryFileError } from "../../base/errors";
import {
  formatTimestamp,
  microsToMs,
  msToMicros,
  parseTimestamp,
} from "../../base/time/timestamps";
import type { Zone } from "../../base/time/zone";
import type { Storages } from "../../storage/port/storage";
import { damagedLog } from "./actions";
import { hasInCommitTimestamps, readInCommitTimestamp, replayLog } from "./log";
import { commitPath, type LogFiles } from "./logFiles";

type TimeOf = (version: number) => Promise<number>;

/** The versions that have a commit and can still be replayed, the oldest first. */
function usableVersions({ commits, checkpoints, compactions }: LogFiles): number[] {
  const reached = new Set([-1, ...checkpoints.map(({ version }) => version)]);
  const steps = [...compactions, ...[...commits.keys()].map((last) => ({ first: last, last }))];
  for (const { first, last } of steps.sort((a, b) => a.last - b.last))
    if (reached.has(first - 1)) reached.add(last);
  return [...commits.keys()].filter((version) => reached.has(version)).sort((a, b) => a - b);
}

/** Clocks may disagree, so a commit counts as a millisecond later than the one before, at least. */
function fileTimes({ commits }: LogFiles, versions: number[]): Map<number, number> {
  const times = new Map<number, number>();
  let time = -Infinity;
  for (const version of versions) {
    time = Math.max(time + 1, commits.get(version)!);
    times.set(version, time);
  }
  return times;
}

/** The first version that holds its own time; Infinity if none does. */
async function firstTimedVersion(storages: Storages, log: LogFiles): Promise<number> {
  const { metadata } = await replayLog(storages, log, log.newest);
  if (!hasInCommitTimestamps(metadata)) return Infinity;
  return Number(metadata.configuration?.["delta.inCommitTimestampEnablementVersion"] ?? 0);
}

/** The last of `versions` that is no later than `time`. Few commits are opened. */
async function lastUpTo(
  versions: number[],
  time: number,
  timeOf: TimeOf,
): Promise<number | undefined> {
  let low = 0;
  let high = versions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((await timeOf(versions[middle])) <= time) low = middle + 1;
    else high = middle;
  }
  return versions[low - 1];
}

function parseTime(text: string, zone: Zone): number {
  const micros = parseTimestamp(text, zone);
  if (micros !== undefined) return microsToMs(micros);
  throw new BinaryFileError(
    `The option timestampAsOf cannot be "${text}". Use a time such as 2024-06-15T10:00:00.`,
    "DELTA_TIMESTAMP_INVALID",
  );
}

export async function versionAt(
  storages: Storages,
  log: LogFiles,
  text: string,
  zone: Zone,
): Promise<number> {
  const { table } = log;
  const time = parseTime(text, zone);
  const versions = usableVersions(log);
  const firstTimed = await firstTimedVersion(storages, log);
  if (!versions.length)
    throw new BinaryFileError(
      `${table} has no commit left to take a time from.`,
      "DELTA_NO_RECREATABLE_HISTORY_FOUND",
    );

  const byFile = fileTimes(log, versions);
  const timeOf: TimeOf = async (version) => {
    if (version < firstTimed) return byFile.get(version)!;
    const own = await readInCommitTimestamp(storages, table, version);
    if (own !== undefined) return own;
    throw damagedLog(commitPath(table, version), "it has no inCommitTimestamp");
  };
  const shown = async (version: number): Promise<string> =>
    formatTimestamp(msToMicros(await timeOf(version)), zone);

  // A copied table's files have new times, so the two kinds of time are not in one order.
  const timed = versions.filter((version) => version >= firstTimed);
  const untimed = versions.filter((version) => version < firstTimed);
  const found = (await lastUpTo(timed, time, timeOf)) ?? (await lastUpTo(untimed, time, timeOf));
  if (found === undefined)
    throw new BinaryFileError(
      `${table} has no version as early as ${text}. Its earliest is from ${await shown(versions[0])}.`,
      "DELTA_TIMESTAMP_EARLIER_THAN_COMMIT_RETENTION",
    );
  if (found === versions.at(-1) && (await timeOf(found)) < time)
    throw new BinaryFileError(
      `${text} is after the newest version of ${table}, from ${await shown(found)}. Leave timestampAsOf out to read that one.`,
      "DELTA_TIMESTAMP_GREATER_THAN_COMMIT",
    );
  return found;
}
