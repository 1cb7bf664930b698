import { BadArchive } from "../../../storage/archive/common/format";
import { forEachEntry, Overlap, type Entry } from "../../../storage/archive/formats/zip/directory";
import { PartOfZip } from "../../../storage/archive/formats/zip/end";
import { findData, knowsMethod, placeOf } from "../../../storage/archive/formats/zip/packed";
import { unpackedPieces } from "../../../storage/archive/formats/zip/pieces";
import { HEADER, isRecord } from "../../../storage/archive/formats/zip/records";
import { readWhole, RUN_BYTES } from "../../../storage/archive/formats/zip/whole";
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";
import type { Kind } from "../../common/kind";
import { Undecodable } from "../../common/raster";

function damageTo({ name, isDecoded }: Entry): Error {
  const shown = isDecoded ? name : Buffer.from(name, "latin1").toString();
  return new Error(`its member ${JSON.stringify(shown)} is damaged`);
}

async function verifyTogether(file: MediaFile, entries: Entry[]): Promise<void> {
  const members = entries.map((entry) => ({ size: entry.size, place: placeOf(entry) }));
  const results = await readWhole({ file }, members);
  const damaged = results.findIndex((result) => result instanceof BadArchive);
  if (damaged >= 0) throw damageTo(entries[damaged]);
}

async function verifyAlone(file: MediaFile, entry: Entry): Promise<void> {
  try {
    const pieces = unpackedPieces(file, await findData(file, entry), entry);
    while (!(await pieces.next()).done);
  } catch (error) {
    throw error instanceof BadArchive ? damageTo(entry) : error;
  }
}

function whyUnjudged({ isEncrypted, method }: Entry): Undecodable | undefined {
  if (isEncrypted)
    return new Undecodable("it needs a password", { what: "ZIP file with a password" });
  if (knowsMethod(method)) return undefined;
  return new Undecodable(`its compression (method ${method}) cannot be decoded here`);
}

async function entriesOf(file: MediaFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  try {
    await forEachEntry(file, (entry) => entries.push(entry));
  } catch (error) {
    if (error instanceof PartOfZip)
      throw new Undecodable("it is one of several parts", { what: "part of a ZIP file" });
    if (error instanceof Overlap) throw new Undecodable(error.message);
    throw error instanceof BadArchive ? new Error(error.message) : error;
  }
  return entries;
}

/** Damage to any member counts for more than a member that cannot be judged. */
async function verify(file: MediaFile): Promise<undefined> {
  let unjudged: Undecodable | undefined;
  let small: Entry[] = [];
  let smallBytes = 0;
  for (const entry of await entriesOf(file)) {
    const obstacle = whyUnjudged(entry);
    unjudged ??= obstacle;
    if (obstacle) continue;
    if (entry.size > RUN_BYTES) await verifyAlone(file, entry);
    else {
      small.push(entry);
      smallBytes += HEADER.bytes + entry.size;
    }
    if (smallBytes < RUN_BYTES) continue;
    await verifyTogether(file, small);
    small = [];
    smallBytes = 0;
  }
  await verifyTogether(file, small);
  if (unjudged) throw unjudged;
}

export const zip: Kind = {
  type: "zip",
  medium: "archive",
  extensions: ["zip"],
  // file-type gives up on one whose first members it cannot look into.
  recognize: (head) =>
    isRecord(asBuffer(head), 0, HEADER)
      ? { type: "zip", mime: "application/zip", label: "ZIP file" }
      : undefined,
  verify,
};
