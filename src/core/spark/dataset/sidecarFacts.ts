// What a load on this machine shows about its sidecars.
import { commonAncestor, extensionOf, isWithin, sparkPath } from "../../base/locations";
import { formatBytes } from "../../base/words";
import { MOST_SIDECAR_BYTES, mirrorOf, type Sidecars } from "../../dataset/sidecars";
import { rootsOf } from "../../scan/roots";
import type { Scan } from "../../scan/scan";
import { readContents, type ReadContext } from "../../sources/contents";
import { entryName, entryPath, type Entries } from "../../table/fileIndex";
import { allRows, keepRows } from "../../table/table";
import { loadablePath } from "../archives";
import { escapePath } from "../plan";
import { formsOf } from "./decoding";
import { unlikeHere, type SidecarFacts, type TextForm } from "./facts";

const MOST_NAMED_FOLDERS = 4;
const MOST_NAMED_ORPHANS = 20;

function folderOfEntry({ folders, folderOf }: Entries, entry: number): string {
  return folders[folderOf[entry]].path;
}

function pathsOf(entries: Entries, some: Uint32Array): string[] {
  return Array.from(some, (entry) => sparkPath(entryPath(entries, entry)));
}

/** A few folders that hold every sidecar: their own, or else the inputs and their mirrors. */
function foldersToLoad({ walk }: Scan, { files }: Sidecars): string[] {
  const folders = [...new Set(files.folders.filter(({ names }) => names).map(({ path }) => path))];
  const roots = rootsOf(walk);
  if (!folders.length) return roots;
  if (folders.length <= MOST_NAMED_FOLDERS) return folders;
  const starts = [...roots, ...roots.flatMap((root) => mirrorOf(root) ?? [])];
  const groups = new Map<string, string>();
  for (const folder of folders) {
    const start = starts.find((each) => isWithin(folder, each)) ?? folder;
    groups.set(start, commonAncestor([groups.get(start) ?? folder, folder]));
  }
  return [...groups.values()];
}

function placesOf(
  entries: Entries,
  owners: Uint32Array,
  { files, of }: Sidecars,
): SidecarFacts["places"] {
  const areAllIn = (place: (folder: string) => string): boolean =>
    owners.every(
      (owner) => folderOfEntry(files, of[owner]) === place(folderOfEntry(entries, owner)),
    );
  if (areAllIn((folder) => folder)) return ["beside"];
  return areAllIn((folder) => mirrorOf(folder) ?? folder) ? ["mirrored"] : ["beside", "mirrored"];
}

/** Reads them all, since one in another encoding would come out garbled. */
async function findForms(
  entries: Entries,
  wanted: Uint32Array,
  context: ReadContext,
): Promise<TextForm[]> {
  const large = wanted.find((entry) => entries.sizes[entry] > MOST_SIDECAR_BYTES);
  if (large !== undefined)
    throw unlikeHere(
      entryPath(entries, large),
      `it is larger than the limit of ${formatBytes(MOST_SIDECAR_BYTES)} for a sidecar`,
      "Remove it",
    );
  const found = new Set<TextForm>();
  const index = { entries, rows: wanted, partitions: [] };
  const unlimited = { ...context, options: { ...context.options, maxLength: Infinity } };
  const batches = readContents(index, allRows(wanted.length), unlimited, { streaming: false });
  for await (const { rows, files } of batches) {
    for (const [i, row] of rows.entries()) {
      const forms = formsOf(files[i].bytes as Uint8Array);
      if (!forms)
        throw unlikeHere(
          entryPath(entries, wanted[row]),
          "it is a sidecar, but no text in an encoding that Spark can tell",
          "Save it as UTF-8",
        );
      for (const form of forms) found.add(form);
    }
  }
  return [...found];
}

export async function sidecarFacts(
  scan: Scan,
  sidecars: Sidecars,
  column: string,
  context: ReadContext,
): Promise<SidecarFacts> {
  const { entries, rows } = scan.index;
  const { extension, files, of } = sidecars;
  const owners = keepRows(rows, (entry) => of[entry] >= 0);
  const used = owners.map((owner) => of[owner]);
  const empty = keepRows(used, (entry) => !files.sizes[entry]);
  const filled = keepRows(used, (entry) => files.sizes[entry] > 0);
  const orphans = keepRows(rows, (entry) => extensionOf(entryName(entries, entry)) === extension);
  const areFew = orphans.length <= MOST_NAMED_ORPHANS;
  const emptyOwners = keepRows(scan.walk.order, (entry) => of[entry] >= 0 && !entries.sizes[entry]);
  const fillsRest = areFew && empty.length > 0 && owners.length === rows.length;
  return {
    extension,
    column,
    paths: [...new Set(foldersToLoad(scan, sidecars).map(loadablePath))].map(escapePath),
    anyCase: allRows(files.count).some((entry) => !entryName(files, entry).endsWith(extension)),
    places: areFew ? placesOf(entries, owners, sidecars) : ["beside", "mirrored"],
    forms: await findForms(files, filled, context),
    empty: fillsRest ? "rest" : pathsOf(files, empty),
    orphans: areFew ? pathsOf(entries, orphans) : undefined,
    emptyOwners: areFew ? [] : pathsOf(entries, emptyOwners),
  };
}
