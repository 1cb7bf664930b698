// Reads the names in local folders, and finds out what each is.
// Synchronous calls are several times quicker than asynchronous ones, so threads make them in bulk.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { causeOf, codeOf, packError, type PackedError } from "../../base/errors";
import { joinPath, nameOf } from "../../base/locations";
import { hexByte } from "../../base/words";
import { shortPath } from "../../base/workingFolder";
import { joinListings, toListing } from "../port/listings";
import { Kind, type ListedEntry, type Listing } from "../port/storage";
import { realLocation } from "./spelling";

/** A folder with more names is shared among the threads. */
export const NAMES_PER_JOB = 8192;

type AnyStats = fs.Stats | fs.BigIntStats;

const EXACT = { bigint: true } as const;
/** Network and virtual disks that have no file IDs give every file zero, or all ones. */
const UNKNOWN_IDS = [0n, 2n ** 32n - 1n, 2n ** 64n - 1n];

export function timeOf(stats: AnyStats): number {
  if (!("mtimeNs" in stats)) return Math.floor(stats.mtimeMs);
  // Dividing rounds towards zero, and a time before 1970 must round down too.
  const nanos = stats.mtimeNs < 0n ? stats.mtimeNs - 999_999n : stats.mtimeNs;
  return Number(nanos / 1_000_000n);
}

/** Neighbours are alike, so the last entry says which form to ask for first. */
let tryPlainFirst = false;

/**
 * The stats of a path or a descriptor. The plain form is cheaper, and serves a file whose time has a
 * fraction of a millisecond. A whole one may have been rounded up, and a folder needs its exact number.
 */
export function statOf(target: string | number): AnyStats {
  if (tryPlainFirst) {
    const stats = typeof target === "number" ? fs.fstatSync(target) : fs.statSync(target);
    if (stats.isFile() && !Number.isInteger(stats.mtimeMs)) return stats;
  }
  const stats =
    typeof target === "number" ? fs.fstatSync(target, EXACT) : fs.statSync(target, EXACT);
  tryPlainFirst = stats.isFile() && stats.mtimeNs % 1_000_000n !== 0n;
  return stats;
}

function kindOf(stats: AnyStats): number {
  if (stats.isFile()) return Kind.File;
  return stats.isDirectory() ? Kind.Folder : Kind.Special;
}

function identityOf(path: string, { dev, ino }: AnyStats): string {
  const isUnknown = UNKNOWN_IDS.includes(BigInt.asUintN(64, BigInt(ino)));
  return isUnknown ? realLocation(path) : `${dev}:${ino}`;
}

export function toEntry(path: string, stats: AnyStats): ListedEntry {
  const name = nameOf(path);
  const detail = identityOf(path, stats);
  return { name, kind: kindOf(stats), size: Number(stats.size), time: timeOf(stats), detail };
}

function explainFailure(path: string, error: unknown): { kind: number; detail?: string } {
  const code = codeOf(error);
  if (code === "ELOOP") return { kind: Kind.LinkLoop };
  const missing = code === "ENOENT" || code === "ENOTDIR";
  try {
    if (missing && fs.lstatSync(path).isSymbolicLink()) return { kind: Kind.BrokenLink };
  } catch {
    // The name itself has gone, which is what the first error says.
  }
  return { kind: Kind.Unreadable, detail: causeOf(error) };
}

export function statNames(folder: string, names: string[]): Listing {
  const kinds = new Uint8Array(names.length);
  const sizes = new Float64Array(names.length);
  const times = new Float64Array(names.length);
  const details = new Map<number, string>();
  const prefix = shortPath(joinPath(folder, ""));
  for (let i = 0; i < names.length; i++) {
    let notFile: { kind: number; detail?: string };
    try {
      const stats = statOf(prefix + names[i]);
      sizes[i] = Number(stats.size);
      times[i] = timeOf(stats);
      // A file needs no object: its kind is 0, which `kinds` already holds.
      if (stats.isFile()) continue;
      notFile = toEntry(prefix + names[i], stats);
    } catch (error) {
      notFile = explainFailure(prefix + names[i], error);
    }
    kinds[i] = notFile.kind;
    if (notFile.detail) details.set(i, notFile.detail);
  }
  return { names: names.join("/"), kinds, sizes, times, details };
}

export interface FolderNames {
  names: string[];
  /** Names that are not UTF-8, with their other bytes spelled out. No text path can open them. */
  undecodable: string[];
}

export function readNames(folder: string): FolderNames {
  const names = fs.readdirSync(shortPath(folder));
  if (!names.some((name) => name.includes("\uFFFD"))) return { names, undecodable: [] };
  const raw = fs.readdirSync(folder, "buffer");
  const spell = (name: Buffer): string =>
    name.toString("latin1").replace(/[\x80-\xFF]/g, (char) => `\\x${hexByte(char.charCodeAt(0))}`);
  return {
    names: raw.filter((name) => isUtf8(name)).map(String),
    undecodable: raw.filter((name) => !isUtf8(name)).map(spell),
  };
}

export function withUndecodable(parts: Listing[], undecodable: string[]): Listing {
  if (parts.length === 1 && !undecodable.length) return parts[0];
  const detail = "its name is not valid UTF-8";
  const unreadable = undecodable.map((name) => ({
    name,
    kind: Kind.Unreadable,
    size: 0,
    time: 0,
    detail,
  }));
  return joinListings([...parts, toListing(unreadable)]);
}

type FolderOutcome =
  | { names: string; count: number }
  /** Too many names for one job, so nothing is known of them yet. */
  | { large: string; undecodable: string[] }
  | { error: PackedError };

/** Many folders in one message: their entries end to end, and what became of each folder. */
export interface FolderBatch {
  all: Listing;
  outcomes: FolderOutcome[];
}

export function listFolders(folders: string[]): FolderBatch {
  const listings: Listing[] = [];
  const outcomes = folders.map((folder) => {
    try {
      const { names, undecodable } = readNames(folder);
      if (names.length > NAMES_PER_JOB) return { large: names.join("/"), undecodable };
      const listing = withUndecodable([statNames(folder, names)], undecodable);
      listings.push({ ...listing, names: "" });
      return { names: listing.names, count: listing.kinds.length };
    } catch (error) {
      return { error: packError(error) };
    }
  });
  return { all: joinListings(listings), outcomes };
}

/** What a worker thread can be asked to list. `names` are joined by "/". */
export type ListingJob =
  { kind: "list"; folders: string[] } | { kind: "stat"; folder: string; names: string };
