// Why a Parquet file cannot be read, in words that name it. Only a fault in the file's own bytes has an error class.
import { BinaryFileError, messageOf, withPathInErrors } from "../../base/errors";
import { describePointer } from "../../media/pointers";
import { withFile } from "../../storage/port/reading";
import type { Storages } from "../../storage/port/storage";
import type { Ranges } from "./decoding/storedPages";
import { Unsupported } from "./decoding/unsupported";

const NO_FOOTER = "CANNOT_READ_FILE_FOOTER";
const NO_COLUMN = "FAILED_READ_FILE.NO_HINT";
const ENCRYPTED_MAGIC = "PARE";
const START_BYTES = 2048;
const NEEDS_KEYS = "Decrypt it with a program that has its keys.";

export const OTHER_ROW_COUNT = "it has another number of rows than the footer says";

/** A column whose pages need a key. */
export class Encrypted extends Error {}

export async function footerFailure(
  file: Ranges,
  path: string,
  cause: unknown,
): Promise<BinaryFileError> {
  const start = await file.read(0, Math.min(file.size, START_BYTES));
  const pointer = describePointer(start);
  if (pointer) return new BinaryFileError(`${path} is ${pointer}.`, NO_FOOTER);
  const end = await file.read(Math.max(0, file.size - ENCRYPTED_MAGIC.length), file.size);
  if (Buffer.from(end).toString() === ENCRYPTED_MAGIC)
    return new BinaryFileError(`${path} is an encrypted Parquet file. ${NEEDS_KEYS}`, NO_FOOTER);
  const why = file.size ? messageOf(cause) : "it is empty";
  return new BinaryFileError(`${path} is not a Parquet file, or is damaged (${why}).`, NO_FOOTER);
}

function describe(column: string, cause: unknown): string {
  if (cause instanceof Encrypted) return `is encrypted in its column ${column}. ${NEEDS_KEYS}`;
  if (cause instanceof Unsupported)
    return `has ${cause.message} in its column ${column}, which cannot be read here.`;
  return `is damaged in its column ${column} (${messageOf(cause)}).`;
}

export function columnFailure(path: string, source: string[], cause: unknown): BinaryFileError {
  return new BinaryFileError(`${path} ${describe(source.join("."), cause)}`, NO_COLUMN);
}

/** `explain` words whatever goes wrong in `use`, other than reading itself. */
export function withParquet<Result>(
  storages: Storages,
  path: string,
  explain: (file: Ranges, cause: unknown) => BinaryFileError | Promise<BinaryFileError>,
  use: (file: Ranges) => Promise<Result>,
): Promise<Result> {
  return withPathInErrors("read", path, () =>
    withFile(storages, path, async (file) => {
      const readErrors = new Set<unknown>();
      const read: Ranges["read"] = (start, end, scratch) =>
        file.read(start, end, scratch).catch((error: unknown) => {
          readErrors.add(error);
          throw error;
        });
      try {
        return await use({ size: file.size, read });
      } catch (error) {
        throw error instanceof BinaryFileError || readErrors.has(error)
          ? error
          : await explain(file, error);
      }
    }),
  );
}
