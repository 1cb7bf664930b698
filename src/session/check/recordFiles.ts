// A folder's records on disk, shared by every panel. A fault here only costs a longer check, so none is reported.
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { trim, type CacheSettings } from "../content/thumbnailCache";
import { NO_RECORDS, RECORD_BYTES, type Records } from "./records";

export interface CheckCacheSettings extends CacheSettings {
  /** Another release may judge a file differently, so it starts anew. */
  release: string;
}

/** A file is a digest of the rest, a line of JSON, and the records. */
const FORMAT_VERSION = 1;
const DIGEST_BYTES = 20;
/** Left of the limit, as a file takes whole blocks of the disk. */
const SPARE_BYTES = 4096;

function fileOf({ folder }: CacheSettings, root: string): string {
  return path.join(folder, createHash("sha1").update(root).digest("hex"));
}

function versionOf({ release }: CheckCacheSettings): string {
  return `${FORMAT_VERSION} ${RECORD_BYTES} ${release}`;
}

function digestOf(...parts: Buffer[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha1")).digest();
}

export async function readRecords(cache: CheckCacheSettings, root: string): Promise<Records> {
  try {
    const file = fileOf(cache, root);
    const content = await fs.readFile(file);
    const rest = content.subarray(DIGEST_BYTES);
    if (!digestOf(rest).equals(content.subarray(0, DIGEST_BYTES))) return NO_RECORDS;
    const lineEnd = rest.indexOf("\n");
    const [version, verdicts] = JSON.parse(rest.toString("utf8", 0, lineEnd)) as [string, string[]];
    if (version !== versionOf(cache)) return NO_RECORDS;
    await fs.utimes(file, new Date(), new Date());
    return { verdicts, bytes: rest.subarray(lineEnd + 1) };
  } catch {
    return NO_RECORDS;
  }
}

/** Writes as many as the limit allows. True if that is all of them. */
export async function writeRecords(
  cache: CheckCacheSettings,
  root: string,
  { bytes, verdicts }: Records,
): Promise<boolean> {
  const temporary = path.join(cache.folder, randomUUID());
  try {
    const line = Buffer.from(`${JSON.stringify([versionOf(cache), verdicts])}\n`);
    const room = cache.bytes - SPARE_BYTES - DIGEST_BYTES - line.length;
    const fitting = bytes.subarray(0, Math.max(0, room - (room % RECORD_BYTES)));
    await fs.mkdir(cache.folder, { recursive: true });
    if (fitting.length) {
      await fs.writeFile(temporary, [digestOf(line, fitting), line, fitting]);
      await fs.rename(temporary, fileOf(cache, root));
    }
    await trim(cache.folder, cache.bytes);
    return fitting.length === bytes.length;
  } catch {
    await fs.rm(temporary, { force: true }).catch(() => {});
    return false;
  }
}
