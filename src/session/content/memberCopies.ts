// The bytes of rows that lie in an archive, for an editor to show.
import { BinaryFileError, withPathInErrors } from "../../core/base/errors";
import { formatBytes } from "../../core/base/words";
import { withFile } from "../../core/storage/port/reading";
import type { OpenFile } from "../../core/storage/port/storage";
import { fileAt } from "../../core/table/fileIndex";
import type { View } from "../view/panelTable";

/** The copies stay in the extension host's memory while their editors are open. */
const MOST_COPIED_BYTES = 128_000_000;

async function readChecked(file: OpenFile): Promise<Uint8Array> {
  const bytes = await file.read(0, file.size);
  await file.confirmUnchanged();
  return bytes;
}

/** Undefined for a row that is no member. */
export async function memberCopies(
  { panelTable: { loaded }, table }: View,
  rows: Uint32Array,
): Promise<(Uint8Array | undefined)[]> {
  if (!loaded || !table.rowPerFile) return Array.from(rows, () => undefined);
  const files = Array.from(rows, (row) => fileAt(table.files, row));
  const total = files.reduce((sum, { place, size }) => sum + (place ? size : 0), 0);
  if (total > MOST_COPIED_BYTES)
    throw new BinaryFileError(
      `That is ${formatBytes(total)}, and at most ${formatBytes(MOST_COPIED_BYTES)} can be opened from an archive at once.`,
    );
  const copies = [];
  for (const file of files) {
    const read = (): Promise<Uint8Array> => withFile(loaded.storages, file, readChecked);
    copies.push(file.place && (await withPathInErrors("read", file.path, read)));
  }
  return copies;
}
