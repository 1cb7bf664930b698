// Says when an export leaves out files that have no content, or holds pointers in place of it.
import { nameOf } from "../base/locations";
import { mapLimited } from "../base/threads/ordered";
import { plural } from "../base/words";
import { findAbsentFiles } from "../dataset/absent";
import { describePointer } from "../media/pointers";
import type { LoadedQuery } from "../sources/load";
import { withFile } from "../storage/port/reading";
import { entryName, fileAt } from "../table/fileIndex";
import { keepRows } from "../table/table";

/** The sizes of Git LFS and git-annex pointers. Only such files are opened to see. */
const POINTER_BYTES = { least: 50, most: 145 };
/** So many, from all over the export, show whether there are any. */
const MOST_OPENED = 2000;
const OPENED_AT_ONCE = 16;

async function pointerNotes(
  { table, storages }: LoadedQuery,
  rows: Uint32Array,
): Promise<string[]> {
  if (!table.rowPerFile) return [];
  const { entries, rows: entryOf } = table.files;
  const suspects = keepRows(rows, (row) => {
    // Looking would cost a .tar.gz a second pass.
    if (entries.folders[entries.folderOf[entryOf[row]]].archive) return false;
    const size = entries.sizes[entryOf[row]];
    return size >= POINTER_BYTES.least && size <= POINTER_BYTES.most;
  });
  const step = Math.ceil(suspects.length / MOST_OPENED);
  const opened = suspects.filter((_, i) => i % step === 0);
  const described = await mapLimited(opened, OPENED_AT_ONCE, async (row) => {
    const listed = fileAt(table.files, row);
    // A file that cannot be read is the export's own to report.
    const pointer = await withFile(storages, listed, (file) => file.read(0, file.size)).then(
      describePointer,
      () => undefined,
    );
    return pointer && `${nameOf(listed.path)} is ${pointer}`;
  });
  const pointers = described.filter(Boolean);
  if (!pointers.length) return [];
  const count = `${step > 1 ? "at least " : ""}${plural(pointers.length, "pointer")}`;
  return [`The export holds ${count} in place of files. ${pointers[0]}.`];
}

export async function absentNotes(loaded: LoadedQuery, rows: Uint32Array): Promise<string[]> {
  const { empty, brokenLinks } = await findAbsentFiles(loaded);
  function leftOut(absent: Uint32Array, noun: string): string[] {
    if (!absent.length) return [];
    const example = entryName(loaded.scan!.walk.entries, absent[0]);
    return [`The export leaves out ${plural(absent.length, noun)}, such as ${example}.`];
  }
  return [
    ...leftOut(empty, "empty file"),
    ...leftOut(brokenLinks, "broken link"),
    ...(await pointerNotes(loaded, rows)),
  ];
}
