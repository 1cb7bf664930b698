import { BinaryFileError, causeOf, isCancellation } from "../errors";
import { createLocalStorage } from "./local";
import { isS3 } from "./locations";
import type { OpenFile, Storage } from "./storage";

/** The storage that holds a location. */
export type Storages = (location: string) => Promise<Storage>;

export interface StorageSettings {
  /** Sends S3 requests unsigned. */
  anonymous?: boolean;
  signal?: AbortSignal;
}

const CHUNK_BYTES = 8 << 20;

/** The S3 client is loaded only when a location needs it. */
export function createStorages(settings: StorageSettings = {}): Storages {
  const local = Promise.resolve(createLocalStorage(settings.signal));
  let s3: Promise<Storage> | undefined;
  return (location) => {
    if (!isS3(location)) return local;
    return (s3 ??= import("./s3/storage").then(({ createS3Storage }) => createS3Storage(settings)));
  };
}

/** Runs `work`, and words a failure as "Cannot read /d/x: permission denied." */
export async function naming<Result>(
  action: string,
  path: string,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (isCancellation(error) || (error instanceof BinaryFileError && /\.$/.test(error.reason)))
      throw error;
    throw new BinaryFileError(`Cannot ${action} ${path}: ${causeOf(error)}.`);
  }
}

export async function withFile<Result>(
  storages: Storages,
  path: string,
  use: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  const file = await (await storages(path)).open(path);
  try {
    return await use(file);
  } finally {
    file.close();
  }
}

export async function readFile(storages: Storages, path: string, size = 0): Promise<Uint8Array> {
  const [content] = await (await storages(path)).readFiles([{ path, size, time: 0 }]);
  if (content instanceof Error) throw content;
  return content.bytes;
}

/** The whole file in pieces, each valid until the next. */
export async function* chunksOf(file: OpenFile): AsyncGenerator<Uint8Array> {
  const scratch = new Uint8Array(Math.min(file.size, CHUNK_BYTES));
  for (let start = 0; start < file.size; start += CHUNK_BYTES) {
    yield await file.read(start, Math.min(file.size, start + CHUNK_BYTES), scratch);
  }
  await file.confirmUnchanged();
}
