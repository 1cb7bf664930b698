// Inspections as records of one size in one buffer, so that a million of them make no objects.
import { createHash } from "node:crypto";
import type { Inspection } from "../../core/check/inspect";
import type { Memory } from "../../core/check/subjects";
import { SIGNATURE_BYTES } from "../../core/media/common/signature";

export interface Records {
  bytes: Buffer;
  /** What is left of an inspection without its hash and signature, as JSON. Most are alike. */
  verdicts: string[];
}

const KEY_BYTES = 12;
/** The verdict's place in `verdicts`, plus one. Zero in a record that holds no inspection. */
const VERDICT_AT = KEY_BYTES;
const HASH_LENGTH_AT = VERDICT_AT + 4;
const HASH_AT = HASH_LENGTH_AT + 1;
const LONGEST_HASH = 24;
const SIGNED_AT = HASH_AT + LONGEST_HASH;
const SIGNATURE_AT = SIGNED_AT + 1;
export const RECORD_BYTES = SIGNATURE_AT + SIGNATURE_BYTES;

/** Of the files that are not in the table now, as they may return when an option changes. */
const MOST_ABSENT = 50_000;

export const NO_RECORDS: Records = { bytes: Buffer.alloc(0), verdicts: [] };

function recordAt(bytes: Buffer, index: number): Buffer {
  return bytes.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES);
}

/** Gives the slot where a key is, or would go. A slot holds a record's index, plus one. */
function slotOf(slots: Uint32Array, bytes: Buffer, key: Buffer): number {
  let slot = key.readUInt32LE(0) % slots.length;
  while (slots[slot]) {
    const at = (slots[slot] - 1) * RECORD_BYTES;
    if (!key.compare(bytes, at, at + KEY_BYTES, 0, KEY_BYTES)) break;
    slot = (slot + 1) % slots.length;
  }
  return slot;
}

function indexByKey(bytes: Buffer): Uint32Array {
  const count = bytes.length / RECORD_BYTES;
  const slots = new Uint32Array(count * 2 + 1);
  for (let index = 0; index < count; index++) {
    const record = recordAt(bytes, index);
    if (record.readUInt32LE(VERDICT_AT)) slots[slotOf(slots, bytes, record)] = index + 1;
  }
  return slots;
}

function inspectionOf(record: Buffer, verdict: string): Inspection {
  const inspection = JSON.parse(verdict) as Inspection;
  if (record[HASH_LENGTH_AT])
    inspection.hash = record.toString("latin1", HASH_AT, HASH_AT + record[HASH_LENGTH_AT]);
  if (record[SIGNED_AT])
    inspection.signature = new Int8Array(
      record.buffer,
      record.byteOffset + SIGNATURE_AT,
      SIGNATURE_BYTES,
    );
  return inspection;
}

export interface RowMemory extends Memory {
  /** Gives the records, unless nothing was learned. Inspections that end later are ignored. */
  close(): Records | undefined;
}

/** `keyOf` must change whenever a row's content may have. */
export function rememberByRow(
  earlier: Records,
  rowCount: number,
  keyOf: (row: number) => string,
): RowMemory {
  const earlierCount = earlier.bytes.length / RECORD_BYTES;
  const room = rowCount + Math.min(earlierCount, MOST_ABSENT);
  const bytes = Buffer.alloc(room * RECORD_BYTES);
  const slots = indexByKey(earlier.bytes);
  const isTaken = new Uint8Array(earlierCount);
  const isLookedUp = new Uint8Array(rowCount);
  const verdicts = new Map<string, number>();
  const texts: string[] = [];
  let hasChanged = false;
  let isClosed = false;

  function setVerdict(record: Buffer, verdict: string): void {
    if (!verdicts.has(verdict)) verdicts.set(verdict, texts.push(verdict));
    record.writeUInt32LE(verdicts.get(verdict)!, VERDICT_AT);
  }

  function takeEarlier(index: number, record: Buffer): void {
    recordAt(earlier.bytes, index).copy(record);
    setVerdict(record, earlier.verdicts[record.readUInt32LE(VERDICT_AT) - 1]);
    isTaken[index] = 1;
  }

  /** Looks each row up when it is first needed, so that progress and Cancel start at once. */
  function recordOf(row: number): Buffer {
    const record = recordAt(bytes, row);
    if (isLookedUp[row]) return record;
    isLookedUp[row] = 1;
    createHash("sha1").update(keyOf(row)).digest().copy(record, 0, 0, KEY_BYTES);
    const found = slots[slotOf(slots, earlier.bytes, record)];
    if (found) takeEarlier(found - 1, record);
    return record;
  }

  /** After a cancelled check, the rows that it did not reach keep their records too. */
  function withUntaken(): Buffer {
    let place = 0;
    for (let index = 0; index < earlierCount; index++) {
      if (isTaken[index] || !recordAt(earlier.bytes, index).readUInt32LE(VERDICT_AT)) continue;
      while (place < rowCount && isLookedUp[place]) place++;
      if (place === room) break;
      takeEarlier(index, recordAt(bytes, place++));
    }
    return bytes.subarray(0, Math.max(place, rowCount) * RECORD_BYTES);
  }

  return {
    recall(row) {
      if (isClosed) return undefined;
      const record = recordOf(row);
      const verdict = record.readUInt32LE(VERDICT_AT);
      return verdict ? inspectionOf(record, texts[verdict - 1]) : undefined;
    },
    keep(row, { hash = "", signature, ...verdict }) {
      // What could not be read may be readable next time, with the same size and time.
      if (verdict.faults.some(({ problem }) => problem === "unreadable")) return;
      if (isClosed || hash.length > LONGEST_HASH) return;
      const record = recordOf(row);
      setVerdict(record, JSON.stringify(verdict));
      record[HASH_LENGTH_AT] = record.write(hash, HASH_AT, "latin1");
      record[SIGNED_AT] = Number(!!signature);
      if (signature) record.set(signature, SIGNATURE_AT);
      hasChanged = true;
    },
    close() {
      isClosed = true;
      return hasChanged ? { bytes: withUntaken(), verdicts: texts } : undefined;
    },
  };
}
