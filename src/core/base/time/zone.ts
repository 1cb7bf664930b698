import { BinaryFileError } from "../errors";

/** Milliseconds to add to an instant to get the wall clock there. */
export type Zone = (epochMs: number) => number;

export const DAY_MS = 86_400_000;
export const UTC: Zone = () => 0;

const localZone: Zone = (epochMs) => Math.round(-new Date(epochMs).getTimezoneOffset() * 60) * 1000;

function parseOffset(text: string): number | undefined {
  if (/^(Z|UTC|GMT|UT)$/i.test(text)) return 0;
  const match = /^(?:UTC|GMT|UT)?([+-])(\d\d?)(?::(\d\d?)(?::(\d\d))?|(\d\d))?$/.exec(text);
  if (!match) return undefined;
  const [, sign, hours, minutesAfterColon, seconds = 0, minutesWithoutColon] = match;
  const minutes = Number(minutesAfterColon ?? minutesWithoutColon ?? 0);
  const total = Number(hours) * 3600 + minutes * 60 + Number(seconds);
  if (minutes > 59 || total > 18 * 3600) return undefined;
  return (sign === "-" ? -total : total) * 1000;
}

function regionZone(timeZone: string): Zone {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  const lookUp: Zone = (epochMs) => parseOffset(format.format(epochMs).split(" ").at(-1)!) ?? 0;
  const atDayStart = new Map<number, number>();
  const dayOffset = (day: number): number => {
    if (!atDayStart.has(day)) atDayStart.set(day, lookUp(day * DAY_MS));
    return atDayStart.get(day)!;
  };
  // Intl is slow, so it is asked about an instant only on the days when the clocks change.
  return (epochMs) => {
    const day = Math.floor(epochMs / DAY_MS);
    return dayOffset(day) === dayOffset(day + 1) ? dayOffset(day) : lookUp(epochMs);
  };
}

/** A region such as Europe/Berlin or an offset such as +02:00; without a name, this machine's zone. */
export function resolveZone(name: string | undefined): Zone {
  if (name === undefined) return localZone;
  const offset = parseOffset(name);
  if (offset !== undefined) return () => offset;
  try {
    return regionZone(name);
  } catch {
    const reason = `"${name}" is not a time zone. Use a region such as Europe/Berlin or an offset such as +02:00.`;
    throw new BinaryFileError(reason, "INVALID_TIMEZONE");
  }
}

/** As in Java, a skipped wall-clock time moves forward and a repeated one takes the earlier instant. */
export function wallClockToInstant(wallMs: number, zone: Zone): number {
  const before = zone(wallMs - DAY_MS);
  const after = zone(wallMs + DAY_MS);
  const onlyAfterFits = zone(wallMs - before) !== before && zone(wallMs - after) === after;
  return wallMs - (onlyAfterFits ? after : before);
}
