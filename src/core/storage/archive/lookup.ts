// Finds one member by its path, for callers that have no listing.
import { splitMemberPath } from "../../base/archivePaths";
import { nameOf } from "../../base/locations";
import { Kind, PLACE_NUMBERS, type ListedEntry, type Storages } from "../port/storage";
import { BadArchive, type Member } from "./common/format";
import { listMembers } from "./listing";

/** The last with that name, which is the one that unpacking leaves. */
export async function findMember(
  outer: Storages,
  path: string,
  signal?: AbortSignal,
): Promise<Member | undefined> {
  const { archive, member } = splitMemberPath(path)!;
  let found: Member | undefined;
  try {
    for await (const { names, kinds, sizes, places } of listMembers(outer, archive, signal)) {
      const i = names.lastIndexOf(member);
      if (kinds[i] !== Kind.File) continue;
      found = { size: sizes[i], place: places.slice(i * PLACE_NUMBERS, (i + 1) * PLACE_NUMBERS) };
    }
  } catch (error) {
    // A whole member of a damaged archive can still be read.
    if (!found || !(error instanceof BadArchive)) throw error;
  }
  return found;
}

async function holdsFolder(outer: Storages, path: string, signal?: AbortSignal): Promise<boolean> {
  const { archive, member } = splitMemberPath(path)!;
  for await (const { names } of listMembers(outer, archive, signal)) {
    if (names.some((name) => name.startsWith(`${member}/`))) return true;
  }
  return false;
}

export async function statMember(
  outer: Storages,
  path: string,
  signal?: AbortSignal,
): Promise<ListedEntry | undefined> {
  const { archive, member } = splitMemberPath(path)!;
  const entry = await (await outer(archive)).stat(archive);
  if (entry?.kind !== Kind.File) return undefined;
  const { time } = entry;
  const found = member ? await findMember(outer, path, signal) : undefined;
  if (found) return { name: nameOf(path), kind: Kind.File, size: found.size, time };
  const isFolder = !member || (await holdsFolder(outer, path, signal));
  return isFolder ? { name: nameOf(path), kind: Kind.Folder, size: 0, time } : undefined;
}
