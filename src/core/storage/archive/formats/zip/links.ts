// Gives each symbolic link of a zip the bytes of the member that it leads to.
import { Kind, PLACE_NUMBERS } from "../../../port/storage";
import { BadArchive, type Archive, type Members } from "../../common/format";
import { destinationOf, foldersOf } from "../../common/links";
import { readWhole } from "./whole";

const LONGEST_TARGET = 4096;
const LINKS_AT_ONCE = 1024;

function placeAt({ places }: Members, index: number): number[] {
  return places.slice(index * PLACE_NUMBERS, (index + 1) * PLACE_NUMBERS);
}

/** A link's content is its target. Those that cannot be read are left out. */
async function readTargets(archive: Archive, members: Members): Promise<Map<number, string>> {
  const { kinds, sizes } = members;
  const links: number[] = [];
  kinds.forEach(
    (kind, i) => kind === Kind.BrokenLink && sizes[i] <= LONGEST_TARGET && links.push(i),
  );
  const targets = new Map<number, string>();
  for (let first = 0; first < links.length; first += LINKS_AT_ONCE) {
    const some = links.slice(first, first + LINKS_AT_ONCE);
    const wanted = some.map((index) => ({ size: sizes[index], place: placeAt(members, index) }));
    for (const [i, bytes] of (await readWhole(archive, wanted)).entries()) {
      if (!(bytes instanceof BadArchive)) targets.set(some[i], Buffer.from(bytes).toString());
    }
  }
  return targets;
}

/** Links come marked as broken, and stay so unless they lead to a file or a folder. */
export async function followLinks(archive: Archive, members: Members): Promise<void> {
  const targets = await readTargets(archive, members);
  if (!targets.size) return;
  const { names, kinds, sizes, places } = members;
  const entries = names.map((_, index) => ({
    index,
    isFile: kinds[index] === Kind.File,
    type: targets.has(index) ? "symbolicLink" : "file",
    link: targets.get(index) ?? "",
  }));
  const named = new Map(entries.map((entry) => [names[entry.index], entry]));
  const folders = foldersOf(named);
  for (const index of targets.keys()) {
    const destination = destinationOf(names[index], entries[index], named);
    if (destination === undefined) continue;
    const found = named.get(destination);
    if (found?.isFile) {
      kinds[index] = Kind.File;
      sizes[index] = sizes[found.index];
      const from = found.index * PLACE_NUMBERS;
      places.copyWithin(index * PLACE_NUMBERS, from, from + PLACE_NUMBERS);
    } else if (folders.has(destination)) kinds[index] = Kind.Special;
  }
}
