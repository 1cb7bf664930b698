// Turns a zip's directory into members.
import { Kind } from "../../../port/storage";
import { BadArchive, memberName, type Archive, type Members } from "../../common/format";
import { FileType, forEachEntry, type Entry } from "./directory";
import { followLinks } from "./links";
import { decodeNames } from "./names";
import { placeOf } from "./packed";

function tidy(name: string): string {
  return memberName(name.includes("\\") ? name.replaceAll("\\", "/") : name);
}

function isFolder({ name, size, fileType, isDecoded }: Entry): boolean {
  if (name.endsWith("/")) return true;
  // In Shift JIS, the byte of a backslash can be half of a character.
  return !size && (fileType === FileType.Folder || (isDecoded && name.endsWith("\\")));
}

/** All at once, since an encoding and a link's target can only be told from all the names. */
export async function* listMembers(archive: Archive): AsyncGenerator<Members> {
  const members: Members = { names: [], kinds: [], sizes: [], places: [] };
  const undecoded: number[] = [];

  function add(entry: Entry): void {
    if (isFolder(entry)) return;
    const name = entry.isDecoded ? tidy(entry.name) : entry.name;
    if (!name) return;
    if (!entry.isDecoded) undecoded.push(members.names.length);
    members.names.push(name);
    members.kinds.push(entry.fileType === FileType.Link ? Kind.BrokenLink : Kind.File);
    members.sizes.push(entry.size);
    members.places.push(...placeOf(entry));
  }

  let damage: BadArchive | undefined;
  try {
    await forEachEntry(archive.file, add, archive.signal);
  } catch (error) {
    if (!(error instanceof BadArchive)) throw error;
    damage = error;
  }
  const decoded = decodeNames(undecoded.map((index) => members.names[index]));
  for (const [i, index] of undecoded.entries()) members.names[index] = tidy(decoded[i]);
  await followLinks(archive, members);
  if (members.names.length) yield members;
  if (damage) throw damage;
}
