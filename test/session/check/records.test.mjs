import { expect, test } from "vitest";
import { SIGNATURE_BYTES } from "../../../src/core/media/common/signature";
import { NO_RECORDS, rememberByRow } from "../../../src/session/check/records";
import { allRows } from "../../../src/core/table/table";

const inspectionOf = (file) => ({
  faults: file % 7 ? [] : [{ problem: "corrupt", detail: `cut at ${file}` }],
  ...(file % 2 && { hash: String(file).padEnd(24, "x") }),
  ...(file % 3 && { signature: new Int8Array(SIGNATURE_BYTES).fill(file - 100) }),
});

test("each file gets its own inspection back, in any order and after a job that stopped early", () => {
  const first = rememberByRow(NO_RECORDS, 200, String);
  for (const row of allRows(200)) first.keep(row, inspectionOf(row));

  const stopped = rememberByRow(first.close(), 201, (row) => String(200 - row));
  stopped.keep(0, inspectionOf(200));
  expect(stopped.recall(50)).toEqual(inspectionOf(150));
  const records = stopped.close();
  stopped.keep(1, inspectionOf(0));

  const last = rememberByRow(records, 202, String);
  for (const row of allRows(201)) expect(last.recall(row)).toEqual(inspectionOf(row));
  expect([last.recall(201), last.close()]).toEqual([undefined, undefined]);
});

test("a file that could not be read is tried again", () => {
  const memory = rememberByRow(NO_RECORDS, 1, String);
  memory.keep(0, { faults: [{ problem: "unreadable", detail: "the decoder failed" }] });
  expect(memory.recall(0)).toBeUndefined();
});
