// Thumbnails on disk, shared by every panel. A fault here only costs a decode, so none is reported.
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import { mapLimited } from "../../core/base/threads/ordered";
import type { Preview } from "../../protocol/data";

export interface CacheSettings {
  folder: string;
  /** The limit. With 0, nothing is kept. */
  bytes: number;
}

export interface ThumbnailCache {
  get(key: string): Promise<Preview | undefined>;
  put(key: string, preview: Preview): Promise<void>;
}

/** Trimming leaves this share of the limit free, and is due again when that much has been written. */
const HEADROOM = 0.2;
const DISK_BLOCK = 4096;

function onDisk(size: number): number {
  return Math.ceil(size / DISK_BLOCK) * DISK_BLOCK;
}

/** Removes what was used longest ago. */
export async function trim(folder: string, bytes: number): Promise<void> {
  const files = await mapLimited(await fs.readdir(folder), 2, async (name) => {
    const file = path.join(folder, name);
    const { size, mtimeMs } = await fs.stat(file).catch(() => ({ size: 0, mtimeMs: 0 }));
    return { file, size: onDisk(size), mtimeMs };
  });
  files.sort((a, b) => b.mtimeMs - a.mtimeMs);
  let total = 0;
  for (const { file, size } of files) {
    total += size;
    if (total > bytes) await fs.rm(file, { force: true });
  }
}

export function createThumbnailCache({ folder, bytes }: CacheSettings): ThumbnailCache {
  const fileOf = (key: string): string =>
    path.join(folder, createHash("sha1").update(key).digest("hex"));
  // Earlier panels may have filled it.
  let room = 0;
  return {
    async get(key) {
      try {
        const preview = deserialize(await fs.readFile(fileOf(key))) as Preview;
        await fs.utimes(fileOf(key), new Date(), new Date());
        return preview;
      } catch {
        return undefined;
      }
    },
    async put(key, preview) {
      const content = serialize(preview);
      const temporary = path.join(folder, randomUUID());
      try {
        await fs.mkdir(folder, { recursive: true });
        if (bytes) {
          await fs.writeFile(temporary, content);
          await fs.rename(temporary, fileOf(key));
        }
        room -= onDisk(content.length);
        if (room >= 0) return;
        room = bytes ? bytes * HEADROOM : Infinity;
        await trim(folder, bytes * (1 - HEADROOM));
      } catch {
        await fs.rm(temporary, { force: true }).catch(() => {});
      }
    },
  };
}
