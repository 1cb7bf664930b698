// Whole files and their pieces, from any storage.
import type { ListedFile, OpenFile, Storages } from "./storage";

const CHUNK_BYTES = 8 << 20;

/** A listed member of an archive is opened without a search for its path. */
export async function openFile(storages: Storages, file: string | ListedFile): Promise<OpenFile> {
  if (typeof file === "string") return (await storages(file)).open(file);
  return (await storages(file.path)).open(file.path, file);
}

export async function withFile<Result>(
  storages: Storages,
  which: string | ListedFile,
  use: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  const file = await openFile(storages, which);
  try {
    return await use(file);
  } finally {
    file.close();
  }
}

export async function readFile(storages: Storages, path: string, size = 0): Promise<Uint8Array> {
  const storage = await storages(path);
  const [content] = await storage.readFiles([{ path, size, time: 0 }]);
  if (content instanceof Error) throw content;
  return content.bytes;
}

/** The whole file in pieces, each valid until the next. */
export async function* chunksOf(
  file: Pick<OpenFile, "size" | "read"> & Partial<OpenFile>,
): AsyncGenerator<Uint8Array> {
  const scratch = new Uint8Array(Math.min(file.size, CHUNK_BYTES));
  for (let start = 0; start < file.size; start += CHUNK_BYTES) {
    yield await file.read(start, Math.min(file.size, start + CHUNK_BYTES), scratch);
  }
  await file.confirmUnchanged?.();
}
