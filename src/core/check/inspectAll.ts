// Inspects every row, and keeps of each what finding its copies will need.
import { formatCount, plural } from "../base/words";
import { SIGNATURE_BYTES } from "../media/common/signature";
import { allRows } from "../table/table";
import type { NotExamined } from "./findings";
import type { Progress } from "./progress";
import type { CheckOptions } from "./result";
import type { Subjects } from "./subjects";

/** What the inspections leave, by row of the table. */
export interface Learned {
  faulty: Uint8Array;
  /** Some row with the same bytes, the same for all of them. */
  twin: Uint32Array;
  signatures?: Int8Array;
  notExamined: NotExamined;
}

export async function inspectAll(
  subjects: Subjects,
  rows: Uint32Array,
  rowCount: number,
  options: CheckOptions,
  { report, found }: Progress,
): Promise<Learned> {
  const faulty = new Uint8Array(rowCount);
  const twin = allRows(rowCount);
  const signatures = options.near ? new Int8Array(rowCount * SIGNATURE_BYTES) : undefined;
  const notExamined = new Map<string, number>();
  const rowWithHash = new Map<string, number>();
  let done = 0;
  for await (const { row, inspection } of subjects.inspect(rows, options)) {
    done++;
    await report(
      done / rows.length,
      () => `${formatCount(done)} of ${plural(rows.length, "file")}`,
    );
    const { faults, hash, signature, notExamined: kind } = inspection;
    for (const fault of faults) {
      faulty[row] = 1;
      await found({ finding: { path: subjects.pathOf(row), ...fault }, row });
    }
    if (kind) notExamined.set(kind, (notExamined.get(kind) ?? 0) + 1);
    if (signature) signatures?.set(signature, row * SIGNATURE_BYTES);
    if (!hash) continue;
    const earlier = rowWithHash.get(hash);
    if (earlier === undefined) rowWithHash.set(hash, row);
    // Two inputs may name one file, and it is no copy of itself.
    else if (subjects.pathOf(earlier) !== subjects.pathOf(row)) twin[row] = earlier;
  }
  return { faulty, twin, signatures, notExamined: Object.fromEntries(notExamined) };
}
