// Node's inflater: faster, and on a thread of its own, but it leaves no checkpoints.
import { createGunzip } from "node:zlib";
import type { Archive } from "../../../common/format";
import { NOTHING } from "../source";
import { PAGE_BYTES, readInput, type Inflater, type Page } from "./inflater";

export class NativeInflater implements Inflater {
  page = 0;
  private readonly gunzip = createGunzip({ chunkSize: PAGE_BYTES });
  private readTo = 0;
  private wake = () => {};

  constructor() {
    for (const event of ["readable", "end", "error"]) this.gunzip.on(event, () => this.wake());
  }

  /** Undefined for damage: zlib drops the good bytes before it, so another inflater must find them. */
  async next(archive: Archive): Promise<Page | undefined> {
    const { gunzip } = this;
    while (!gunzip.errored) {
      const bytes = gunzip.readableEnded ? NOTHING : (gunzip.read(PAGE_BYTES) as Buffer | null);
      if (bytes) {
        this.page++;
        return { bytes };
      }
      const woken = new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      if (!gunzip.writableEnded && !gunzip.writableLength) await this.feed(archive);
      await woken;
    }
    return undefined;
  }

  close(): void {
    this.gunzip.destroy();
  }

  private async feed(archive: Archive): Promise<void> {
    archive.signal?.throwIfAborted();
    const input = await readInput(archive, this.readTo);
    this.readTo += input.length;
    this.gunzip.write(input, () => this.wake());
    if (this.readTo === archive.file.size) this.gunzip.end();
  }
}
