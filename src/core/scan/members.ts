// Adds the members of one archive to a walk.
import { insideOf } from "../base/archivePaths";
import { joinPath } from "../base/locations";
import { compareText } from "../base/textOrder";
import type { Members } from "../storage/archive/common/format";
import { Kind, PLACE_NUMBERS, type ListedFile } from "../storage/port/storage";
import { addFolder, entryPath, placeInArchive, withCapacity } from "../table/fileIndex";
import type { HiddenTest } from "./hidden";
import { Verdict } from "./reasons";
import { VERDICT_OF_KIND, type Walk } from "./walkRecord";

/** A member by its batch, its place in that, and its place in the archive. */
interface Found {
  batch: Members;
  at: number;
  position: number;
  name: string;
}

/** Members' positions in the archive. Its own folder comes first, even if no file lies in it. */
function positionsByFolder(batches: Members[]): Map<string, number[]> {
  const folders = new Map<string, number[]>([["", []]]);
  let position = 0;
  for (const { names } of batches) {
    for (const path of names) {
      const folder = path.slice(0, Math.max(0, path.lastIndexOf("/")));
      if (!folders.has(folder)) folders.set(folder, []);
      folders.get(folder)!.push(position);
      position++;
    }
  }
  return folders;
}

/** One folder at a time, so that the objects die young. */
function* byFolder(batches: Members[], count: number): Generator<[string, Found[]]> {
  const batchOf = new Uint32Array(count);
  const starts = [0];
  for (const [i, { names }] of batches.entries()) {
    starts.push(starts[i] + names.length);
    batchOf.fill(i, starts[i], starts[i + 1]);
  }
  function find(position: number): Found {
    const batch = batches[batchOf[position]];
    const at = position - starts[batchOf[position]];
    const path = batch.names[at];
    return { batch, at, position, name: path.slice(path.lastIndexOf("/") + 1) };
  }
  for (const [folder, positions] of positionsByFolder(batches)) yield [folder, positions.map(find)];
}

/** Gives the members' entries in the archive's order. Unlike a file, an empty member is a row in Spark. */
export function recordMembers(
  walk: Walk,
  isHidden: HiddenTest,
  archiveEntry: number,
  batches: Members[],
): Uint32Array {
  const { entries } = walk;
  const archive: ListedFile = {
    path: entryPath(entries, archiveEntry),
    size: entries.sizes[archiveEntry],
    time: entries.times[archiveEntry],
  };
  // Spark tests every level of a member's name as it tests a folder's.
  const hides = (name: string): boolean => isHidden(name, true);
  const order = new Uint32Array(batches.reduce((count, { names }) => count + names.length, 0));
  for (const [levels, members] of byFolder(batches, order.length)) {
    members.sort((a, b) => compareText(a.name, b.name));
    const path = levels ? joinPath(insideOf(archive.path), levels) : insideOf(archive.path);
    const names = members.map(({ name }) => name).join("/");
    const sizes = members.map(({ batch, at }) => batch.sizes[at]);
    const folder = addFolder(
      entries,
      path,
      names,
      sizes,
      sizes.map(() => archive.time),
    );
    placeInArchive(entries, folder, archive, (i) => {
      const { batch, at } = members[i];
      return batch.places.slice(at * PLACE_NUMBERS, (at + 1) * PLACE_NUMBERS);
    });

    const isInHidden = !!levels && levels.split("/").some(hides);
    walk.verdicts = withCapacity(walk.verdicts, folder.end);
    for (const [i, { batch, at, position, name }] of members.entries()) {
      const kind = batch.kinds[at];
      const byKind = kind === Kind.File ? Verdict.Row : VERDICT_OF_KIND[kind];
      walk.verdicts[folder.first + i] = isInHidden || hides(name) ? Verdict.Hidden : byKind;
      order[position] = folder.first + i;
    }
    const holdsFiles = walk.verdicts.subarray(folder.first, folder.end).includes(Verdict.Row);
    const id = entries.folders.length - 1;
    walk.folders.push({
      id,
      path,
      direct: false,
      ofInputs: false,
      holdsFiles,
      archive: archiveEntry,
    });
  }
  return order;
}
