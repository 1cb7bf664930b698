// Spark before 3.0, and later ones when asked to, count days before 1582 by the Julian calendar.
import { BinaryFileError } from "../../base/errors";
import { toInt, type Int } from "../../base/integers";
import { DAY_MS, resolveZone, wallClockToInstant, type Zone } from "../../base/time/zone";
import type { RebaseMode, RebaseModes } from "../../scan/options";

/** From a file's dates and times to today's calendar. */
export interface Calendar {
  days?: (days: number) => number;
  micros?: (micros: Int) => Int;
  int96Micros?: (micros: Int) => Int;
}

/** 1582-10-15. */
const FIRST_GREGORIAN_DAY = -141_427;
/** 1900-01-01. Before it, the old calendar also has other offsets from UTC. */
const FIRST_COMMON_MICROS = Date.UTC(1900, 0) * 1000;
/** No zone had left its local mean time by then. */
const BEFORE_ALL_ZONES = Date.UTC(1800, 0);
/** The first of March in the year 0, by each calendar. A year that starts in March ends with its leap day. */
const JULIAN_START = -719_470;
const GREGORIAN_START = -719_468;

/** The day that has the same year, month and day in the Gregorian calendar. A 29 February that it lacks is 1 March. */
function rebaseDays(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const sinceStart = days - JULIAN_START;
  const year = Math.floor((4 * sinceStart + 3) / 1461);
  const droppedLeapDays = Math.floor(year / 100) - Math.floor(year / 400);
  return GREGORIAN_START + sinceStart - droppedLeapDays;
}

/** Keeps the time on the clock. The old calendar gives every early year the zone's standard offset of today. */
function microsRebaser(zoneName: string): (micros: Int) => Int {
  const named = resolveZone(zoneName);
  const zone: Zone = (ms) => named(Math.max(ms, BEFORE_ALL_ZONES));
  const standardOffset = Math.min(zone(Date.UTC(2037, 0)), zone(Date.UTC(2037, 6)));
  return (micros) => {
    const exact = BigInt(micros);
    const ms = Number((exact < 0n ? exact - 999n : exact) / 1000n);
    const day = Math.floor((ms + standardOffset) / DAY_MS);
    const wallMs = ms + standardOffset + (rebaseDays(day) - day) * DAY_MS;
    return toInt(exact + BigInt(wallClockToInstant(wallMs, zone) - ms) * 1000n);
  };
}

/** `modes` count only for a file that Spark did not write. */
export function calendarOf(
  path: string,
  footer: Record<string, string>,
  modes?: RebaseModes,
): Calendar {
  const version = footer["org.apache.spark.version"];

  function modeOf(option: keyof RebaseModes, firstVersion: string, key: string): RebaseMode {
    if (version === undefined) return modes?.[option] ?? "CORRECTED";
    const isOld = version.localeCompare(firstVersion, "en", { numeric: true }) < 0;
    return isOld || key in footer ? "LEGACY" : "CORRECTED";
  }

  function forEarly<Time extends Int>(
    first: number,
    option: keyof RebaseModes,
    mode: RebaseMode,
    rebase: (time: Time) => Time,
  ): ((time: Time) => Time) | undefined {
    if (mode === "CORRECTED") return undefined;
    return (time) => {
      if (time >= first) return time;
      if (mode === "LEGACY") return rebase(time);
      throw new BinaryFileError(
        `${path} has dates before 1582-10-15 or times before 1900, and does not name its calendar. Set the option ${option} to LEGACY if Spark 2 or Hive wrote it, else to CORRECTED.`,
        "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
      );
    };
  }

  let inZone: ((micros: Int) => Int) | undefined;
  function rebaseMicros(micros: Int): Int {
    inZone ??= microsRebaser(
      footer["org.apache.spark.timeZone"] ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
    );
    return inZone(micros);
  }

  const mode = modeOf("datetimeRebaseMode", "3.0.0", "org.apache.spark.legacyDateTime");
  const int96Mode = modeOf("int96RebaseMode", "3.1.0", "org.apache.spark.legacyINT96");
  return {
    days: forEarly(FIRST_GREGORIAN_DAY, "datetimeRebaseMode", mode, rebaseDays),
    micros: forEarly(FIRST_COMMON_MICROS, "datetimeRebaseMode", mode, rebaseMicros),
    int96Micros: forEarly(FIRST_COMMON_MICROS, "int96RebaseMode", int96Mode, rebaseMicros),
  };
}
