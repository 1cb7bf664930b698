// Find Similar: the pictures' signatures, and the rows in order of likeness to one of them.
import { cellSubjects } from "../../core/check/cells";
import { fileSubjects } from "../../core/check/files";
import { inspectAll } from "../../core/check/inspectAll";
import { Detail, distanceAt } from "../../core/check/near/distance";
import { trackProgress } from "../../core/check/progress";
import type { CheckOptions } from "../../core/check/result";
import type { Subjects } from "../../core/check/subjects";
import { SIGNATURE_BYTES } from "../../core/media/common/signature";
import type { LoadedQuery } from "../../core/sources/load";
import { sortRows } from "../../core/table/sort";
import { allRows } from "../../core/table/table";

export async function subjectsOf(loaded: LoadedQuery, signal?: AbortSignal): Promise<Subjects> {
  return loaded.table.rowPerFile ? fileSubjects(loaded) : cellSubjects(loaded.table, signal);
}

export function hasSignature(signatures: Int8Array, row: number): boolean {
  return signatures[row * SIGNATURE_BYTES] !== 0;
}

/** Those of all rows; or undefined, and quickly, if `row` has none. */
export async function readSignatures(
  loaded: LoadedQuery,
  row: number,
  given: CheckOptions,
): Promise<Int8Array | undefined> {
  const { rowCount } = loaded.table;
  const subjects = await subjectsOf(loaded, given.signal);

  async function read(rows: Uint32Array, options: CheckOptions): Promise<Int8Array> {
    const progress = trackProgress([], options);
    const learned = await inspectAll(subjects, rows, rowCount, options, progress);
    return learned.signatures!;
  }

  const options = { ...given, near: true };
  const own = await read(Uint32Array.of(row), { ...options, onProgress: undefined });
  return hasSignature(own, row) ? read(allRows(rowCount), options) : undefined;
}

/** `row` comes first, and what is no picture last. */
export function orderByLikeness(signatures: Int8Array, row: number): Uint32Array {
  const distances = Float32Array.from(
    { length: signatures.length / SIGNATURE_BYTES },
    (_, other) =>
      hasSignature(signatures, other)
        ? distanceAt(
            signatures,
            row * SIGNATURE_BYTES,
            signatures,
            other * SIGNATURE_BYTES,
            Detail.Fine,
          )
        : Infinity,
  );
  distances[row] = -1;
  return sortRows({ at: (other) => distances[other] }, distances.length, false);
}
