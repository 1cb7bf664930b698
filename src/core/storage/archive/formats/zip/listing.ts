// Turns a zip's directory into members.
import { Kind } from "../../../port/storage";
import { BadArchive, memberName, type Archive, type Members } from "../../common/format";
import { FileType, forEachEntry, type Entry } from "./directory";
import { followLinks } from "./links";
import { decodeNames } from "./names";
import { placeOf } from "./packed";

/** Arrays this short grow at no cost in memory. */
const BATCH_MEMBERS = 2048;

function tidy(name: string): string {
  return memberName(name.includes("\\") ? name.replaceAll("\\", "/") : name);
}

function isFolder({ name, size, fileType, isDecoded }: Entry): boolean {
  if (name.endsWith("/")) return true;
  // In Shift JIS, the byte of a backslash can be half of a character.
  return !size && (fileType === FileType.Folder || (isDecoded && name.endsWith("\\")));
}

function noMembers(): Members {
  return { names: [], kinds: [], sizes: [], places: [] };
}

function joined(batches: Members[]): Members {
  return {
    names: batches.flatMap(({ names }) => names),
    kinds: batches.flatMap(({ kinds }) => kinds),
    sizes: batches.flatMap(({ sizes }) => sizes),
    places: batches.flatMap(({ places }) => places),
  };
}

/** Gives nothing before the directory's end: an encoding and a link's target depend on all the names. */
export async function* listMembers(archive: Archive): AsyncGenerator<Members> {
  const batches: Members[] = [];
  const undecoded: { names: string[]; at: number }[] = [];

  function add(entry: Entry): void {
    const name = entry.isDecoded ? tidy(entry.name) : entry.name;
    if (!name || isFolder(entry)) return;
    if (!batches.length || batches.at(-1)!.names.length === BATCH_MEMBERS)
      batches.push(noMembers());
    const { names, kinds, sizes, places } = batches.at(-1)!;
    if (!entry.isDecoded) undecoded.push({ names, at: names.length });
    names.push(name);
    kinds.push(entry.fileType === FileType.Link ? Kind.BrokenLink : Kind.File);
    sizes.push(entry.size);
    places.push(...placeOf(entry));
  }

  let damage: BadArchive | undefined;
  try {
    await forEachEntry(archive.file, add, archive.signal);
  } catch (error) {
    if (!(error instanceof BadArchive)) throw error;
    damage = error;
  }
  const decoded = decodeNames(undecoded.map(({ names, at }) => names[at]));
  for (const [i, { names, at }] of undecoded.entries()) names[at] = tidy(decoded[i]);
  if (batches.some(({ kinds }) => kinds.includes(Kind.BrokenLink))) {
    const members = joined(batches);
    await followLinks(archive, members);
    yield members;
  } else yield* batches;
  if (damage) throw damage;
}
