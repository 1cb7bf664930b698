// The rows of a data file that were deleted without rewriting it.
import { crc32 } from "node:zlib";
import { BinaryFileError, withPathInErrors } from "../../base/errors";
import { joinPath } from "../../base/locations";
import { withFile } from "../../storage/port/reading";
import type { OpenFile, Storages } from "../../storage/port/storage";
import type { DeletionVector } from "./actions";
import { locate } from "./log";
import { countBetween, parseRowSet, type RowSet } from "./roaring";

const Z85 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";
const UUID_CHARACTERS = 20;

function decodeZ85(text: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(text.length / 5) * 4);
  for (let group = 0; group * 5 < text.length; group++) {
    let word = 0;
    for (let i = group * 5; i < group * 5 + 5; i++) {
      const digit = i < text.length ? Z85.indexOf(text[i]) : -1;
      word = digit < 0 ? Infinity : word * 85 + digit;
    }
    if (word >= 2 ** 32) throw new RangeError("its text in the log is not Z85");
    bytes.writeUInt32BE(word, group * 4);
  }
  return bytes;
}

/** Undefined for a vector that the log itself holds. */
function pathOf(table: string, vector: DeletionVector): string | undefined {
  const { storageType, pathOrInlineDv: text } = vector;
  if (storageType === "i") return undefined;
  if (storageType === "p") return locate(table, text);
  if (storageType !== "u") throw new RangeError(`its storage type "${storageType}" is unknown`);
  const hex = decodeZ85(text.slice(-UUID_CHARACTERS)).toString("hex");
  const uuid = hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  const prefix = text.slice(0, -UUID_CHARACTERS);
  return joinPath(prefix ? joinPath(table, prefix) : table, `deletion_vector_${uuid}.bin`);
}

/** The bitmap with its size before it and its checksum after it, or as much of that as there is. */
async function readRecord(file: OpenFile, vector: DeletionVector): Promise<Buffer> {
  const start = vector.offset ?? 0;
  const end = start + vector.sizeInBytes + 8;
  return Buffer.from(end <= file.size ? await file.read(start, end) : []);
}

async function readStored(
  storages: Storages,
  path: string,
  vector: DeletionVector,
): Promise<Uint8Array> {
  const record = await withPathInErrors("read the deletion vector", path, () =>
    withFile(storages, path, (file) => readRecord(file, vector)),
  );
  if (!record.length) throw new RangeError("the file is cut short");
  if (record.readUInt32BE(0) !== vector.sizeInBytes)
    throw new RangeError("its size is not the one in the log");
  const bitmap = record.subarray(4, -4);
  if (crc32(bitmap) !== record.readUInt32BE(record.length - 4))
    throw new RangeError("its checksum is wrong");
  return bitmap;
}

/** The deleted rows of the file at `dataPath`, checked against the log and the file's count of rows. */
export async function readDeletedRows(
  storages: Storages,
  table: string,
  vector: DeletionVector,
  data: { path: string; rowCount: number },
): Promise<RowSet> {
  let path: string | undefined;
  try {
    path = pathOf(table, vector);
    const bytes = path
      ? await readStored(storages, path, vector)
      : decodeZ85(vector.pathOrInlineDv).subarray(0, vector.sizeInBytes);
    const deleted = parseRowSet(bytes);
    if (countBetween(deleted, data.rowCount, Infinity))
      throw new RangeError("it names rows that the file lacks");
    const count = countBetween(deleted, 0, data.rowCount);
    if (count !== vector.cardinality)
      throw new RangeError(`it has ${count} rows, and the log says ${vector.cardinality}`);
    return deleted;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new BinaryFileError(
      `The deletion vector of ${data.path}, in ${path ?? "the log"}, is damaged: ${error.message}.`,
    );
  }
}
