// Puts the rows with the same bytes, or the same picture, into groups.
import { plural } from "../base/words";
import { sidecarsAmong } from "../dataset/absent";
import { SIGNATURE_BYTES } from "../media/common/signature";
import type { LoadedQuery } from "../sources/load";
import { keepRows } from "../table/table";
import { groupOf, type CopyGroup } from "./copies";
import type { Learned } from "./inspectAll";
import { groupNearCopies } from "./near/groups";
import { findPlacements } from "./placement";
import type { Progress } from "./progress";
import type { Subjects } from "./subjects";

/** Many pictures may rightly have the same caption or class. */
async function separateSidecars(
  loaded: LoadedQuery,
  rows: Uint32Array,
  twin: Uint32Array,
): Promise<void> {
  if (!loaded.table.rowPerFile) return;
  const entryOf = loaded.table.files.rows;
  const copies = keepRows(rows, (row) => twin[row] !== row);
  const sidecars = await sidecarsAmong(
    loaded,
    copies.map((row) => entryOf[row]),
  );
  for (const row of copies) if (sidecars.has(entryOf[row])) twin[row] = row;
}

/** By row: some row of its group of copies, exact or near, the same for all of them. */
async function findLeaders(
  subjects: Subjects,
  rows: Uint32Array,
  { twin, signatures }: Learned,
  { report }: Progress,
): Promise<Uint32Array> {
  if (!signatures) return twin;
  const isRepeat = (row: number): boolean =>
    row > 0 && subjects.pathOf(row) === subjects.pathOf(row - 1);
  const pictures = keepRows(
    rows,
    (row) => twin[row] === row && signatures[row * SIGNATURE_BYTES] !== 0 && !isRepeat(row),
  );
  const firsts = await groupNearCopies(signatures, pictures, (fraction) =>
    report(Math.min(fraction, 0.99), () => `Comparing ${plural(pictures.length, "picture")}`),
  );
  const leaders = twin.slice();
  for (const [place, row] of pictures.entries()) leaders[row] = pictures[firsts[place]];
  return twin.map((row) => leaders[row]);
}

function rowsByLeader(rows: Uint32Array, leaders: Uint32Array): number[][] {
  const groups = new Map<number, number[]>();
  for (const row of rows) if (leaders[row] !== row) groups.set(leaders[row], []);
  for (const row of rows) groups.get(leaders[row])?.push(row);
  return [...groups.values()].sort(([a], [b]) => a - b);
}

export async function findGroups(
  loaded: LoadedQuery,
  subjects: Subjects,
  checked: Uint32Array,
  learned: Learned,
  progress: Progress,
): Promise<CopyGroup[]> {
  const { twin, faulty } = learned;
  await separateSidecars(loaded, checked, twin);
  const members = rowsByLeader(checked, await findLeaders(subjects, checked, learned, progress));
  if (!members.length) return [];
  const placementOf = await findPlacements(loaded.table, subjects, progress.signal);
  return members.map((rows) => {
    const firstTwins = new Map(rows.toReversed().map((row) => [twin[row], row]));
    const copies = rows.map((row) => ({
      row,
      sameAs: firstTwins.get(twin[row])!,
      ...placementOf(row),
    }));
    return groupOf(copies, (row) => faulty[row] === 1);
  });
}
