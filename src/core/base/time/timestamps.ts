// Dates and timestamps as Spark parses and prints them.
import { toInt, type Int } from "../integers";
import { DAY_MS, resolveZone, wallClockToInstant, type Zone } from "./zone";

export function msToMicros(ms: number): Int {
  const micros = ms * 1000;
  return Number.isSafeInteger(micros) ? micros : BigInt(ms) * 1000n;
}

/** Rounds down, also before 1970. */
export function microsToMs(micros: Int): number {
  if (typeof micros === "number") return Math.floor(micros / 1000);
  return Number((micros - (((micros % 1000n) + 1000n) % 1000n)) / 1000n);
}

/** Days since 1970, or undefined if the calendar has no such day. */
export function toDays(year: number, month: number, day: number): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const real = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return real ? date.getTime() / DAY_MS : undefined;
}

const DATE = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.+))?)?)?$/;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*([A-Za-z+-].*)?)?)?$/;

/** From a match of `DATE`. A month or day that is left out is the first. */
function daysOf([, year, month = "1", day = "1"]: RegExpExecArray): number | undefined {
  return toDays(Number(year), Number(month), Number(day));
}

function today(zone: Zone): number {
  return Math.floor((Date.now() + zone(Date.now())) / DAY_MS);
}

/** Microseconds since 1970 for any text that Spark casts to a timestamp; a bare time means today. */
export function parseTimestamp(input: string, zone: Zone): Int | undefined {
  const text = input.trim();
  const date = DATE.exec(text);
  if (!date && !/^(T|\d\d?:)/.test(text)) return undefined;
  const time = TIME.exec(date ? (date[4] ?? "0") : text.replace(/^T/, ""));
  if (!time) return undefined;
  const [hour, minute, second] = time.slice(1, 4).map((field) => Number(field ?? 0));
  if (hour > 23 || minute > 59 || second > 59) return undefined;
  const [fraction = "", zoneName] = time.slice(4);
  try {
    if (zoneName) zone = resolveZone(zoneName);
  } catch {
    return undefined;
  }
  const days = date ? daysOf(date) : today(zone);
  if (days === undefined) return undefined;
  const secondOfDay = (hour * 60 + minute) * 60 + second;
  const ms = wallClockToInstant(days * DAY_MS + secondOfDay * 1000, zone);
  if (!Number.isFinite(ms)) return undefined;
  const micros = fraction.padEnd(6, "0").slice(0, 6);
  return toInt(BigInt(ms) * 1000n + BigInt(micros));
}

export function parseDate(text: string): number | undefined {
  const date = DATE.exec(text.trim());
  // A date that went through a JavaScript `Date` comes back as midnight in UTC.
  if (!date || (date[4] && date[4] !== "00:00:00.000Z")) return undefined;
  return daysOf(date);
}

/** The calendar repeats after this long. */
const FOUR_CENTURIES_MS = 146_097 * DAY_MS;
/** Nearly the furthest that a `Date` can be from 1970. DuckDB's "infinity" lies beyond. */
const FURTHEST_MS = 8e15;

/** `2020-01-02T03:04:05.678`, with Java's spelling of years past 9999. */
function wallClock(ms: number): string {
  if (Math.abs(ms) < FURTHEST_MS)
    return new Date(ms)
      .toISOString()
      .slice(0, -1)
      .replace(/^([+-])0{1,2}/, "$1");
  const cycles = Math.floor(ms / FOUR_CENTURIES_MS);
  return wallClock(ms - cycles * FOUR_CENTURIES_MS).replace(
    /^\d+/,
    (year) => `${ms > 0 ? "+" : ""}${Number(year) + cycles * 400}`,
  );
}

function offsetAt(ms: number, zone: Zone): number {
  return Math.abs(ms) < FURTHEST_MS ? zone(ms) : 0;
}

/** The three digits after the milliseconds. */
function microDigits(micros: Int): string {
  return String(((BigInt(micros) % 1000n) + 1000n) % 1000n).padStart(3, "0");
}

export function formatDate(days: number): string {
  return wallClock(days * DAY_MS).split("T")[0];
}

/** As `show()` prints it: `2020-07-25 10:11:12.34`. */
export function formatTimestamp(micros: Int, zone: Zone): string {
  const ms = microsToMs(micros);
  const text = wallClock(ms + offsetAt(ms, zone)).replace("T", " ") + microDigits(micros);
  return text.replace(/\.?0*$/, "");
}

function formatOffset(ms: number): string {
  if (!ms) return "Z";
  const hoursAndMinutes = wallClock(Math.abs(ms)).slice(11, 16);
  return (ms < 0 ? "-" : "+") + hoursAndMinutes;
}

/** As `toJSON()` prints it: `2020-07-25T10:11:12.340+02:00`. */
export function formatJsonTimestamp(micros: Int, zone: Zone): string {
  const ms = microsToMs(micros);
  const offset = offsetAt(ms, zone);
  return wallClock(ms + offset) + formatOffset(offset);
}

/** The same instant to every reader, whatever its zone: `2020-07-25T10:11:12.340000Z`. */
export function formatInstant(micros: Int): string {
  return `${wallClock(microsToMs(micros))}${microDigits(micros)}Z`;
}
