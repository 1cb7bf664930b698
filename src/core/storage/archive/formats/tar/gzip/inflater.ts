// What the two inflaters have in common.
import type { Archive } from "../../../common/format";

export const PAGE_BYTES = 1 << 20;
const INPUT_BYTES = { onDisk: 1 << 20, remote: 4 << 20 };

/** A piece of what a gzip file inflates to. The last one is shorter than `PAGE_BYTES`, or has damage. */
export interface Page {
  bytes: Buffer;
  /** Why nothing follows these bytes. */
  damage?: string;
}

/** It holds no file. After a failure it is of no more use. */
export interface Inflater {
  /** The number of the page that comes next. */
  page: number;
  /** Undefined if it gives up. */
  next(archive: Archive): Promise<Page | undefined>;
  close?(): void;
}

export function isLast(page: Page): boolean {
  return page.bytes.length < PAGE_BYTES || page.damage !== undefined;
}

/** Empty at the end of the file. */
export function readInput({ file }: Archive, start: number): Promise<Uint8Array> {
  const length = file.localPath === undefined ? INPUT_BYTES.remote : INPUT_BYTES.onDisk;
  return file.read(start, Math.min(file.size, start + length));
}
