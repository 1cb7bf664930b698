// What a module in `archive/formats` offers for its kind of archive.
import type { OpenFile, Place } from "../../port/storage";

/** An archive, open for the length of one call. Its path, size and time together say that it is the same as before. */
export interface Archive {
  path: string;
  file: OpenFile;
  signal?: AbortSignal;
  /** Its members will be read in any order, so a listing may take longer to prepare for that. */
  isBrowsed?: boolean;
}

/** Some members, in the archive's own order. Folders are not among them. */
export interface Members {
  /** As `memberName` gives them. */
  names: string[];
  /** `Kind.File`, or `Kind.BrokenLink` and `Kind.Special` for those that give no row. */
  kinds: number[];
  sizes: number[];
  /** `PLACE_NUMBERS` for each. The first is where its bytes lie, and orders the members for reading. */
  places: number[];
}

export interface Member {
  size: number;
  place: Place;
}

/** Damage, or a member that we cannot unpack. Its code makes it concern one file, on S3 too. */
export class BadArchive extends Error {
  readonly code = "BAD_ARCHIVE";
}

/** A place needs no listing to be read, so another thread can use it. Failures of the storage are thrown as they are. */
export interface ArchiveFormat {
  /** A damaged archive gives its whole members first, and then throws `BadArchive`. */
  list(archive: Archive): AsyncGenerator<Members>;
  /** Whole members, checked against their sizes and checksums. `scratch` has room for them all, and may hold the results. */
  readWhole(
    archive: Archive,
    members: Member[],
    scratch?: Uint8Array,
  ): Promise<(Uint8Array | BadArchive)[]>;
  /** One member by ranges, as `OpenFile` has it. `confirmUnchanged` checks the checksum if all was read in order. */
  open(
    archive: Archive,
    member: Member,
  ): Promise<Pick<OpenFile, "read" | "confirmUnchanged" | "close">>;
}

/** Without empty and `.` levels, which a leading `/` or `./` makes. `..` stays as text. Empty if nothing is left. */
export function memberName(stored: string): string {
  if (!/(^|\/)\.?(\/|$)/.test(stored)) return stored;
  return stored
    .split("/")
    .filter((level) => level && level !== ".")
    .join("/");
}
