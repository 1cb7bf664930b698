// An inflater that can be copied, to go on from the same place later. Node's own cannot.
import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from "pako3";
import type { Archive } from "../../../common/format";
import { CUT, NOTHING } from "../source";
import { PAGE_BYTES, readInput, type Inflater, type Page } from "./inflater";

/** zlib's code for a gzip wrapper and a window of 32 KB. */
const GZIP_WINDOW_BITS = 16 + 15;
const GZIP_FIRST_BYTE = 0x1f;
const WRONG_CHECKSUM = /incorrect (data|length) check/;

export class ResumableInflater implements Inflater {
  page = 0;
  private readonly stream = new ZStream();
  /** Where the next read of the file starts. */
  private readTo = 0;
  /** A gzip file may be several streams in a row. */
  private isBetweenStreams = false;

  constructor() {
    zlibInflateInit2(this.stream, GZIP_WINDOW_BITS);
  }

  /** About 45 KB: the window and the tables of codes. */
  copy(): ResumableInflater {
    const copy = new ResumableInflater();
    copy.page = this.page;
    copy.readTo = this.readTo - this.stream.avail_in;
    copy.isBetweenStreams = this.isBetweenStreams;
    const state = this.stream.state as object;
    Object.assign(copy.stream.state as object, structuredClone({ ...state, strm: null }), {
      strm: copy.stream,
    });
    return copy;
  }

  async next(archive: Archive): Promise<Page> {
    const { stream } = this;
    const output = Buffer.allocUnsafeSlow(PAGE_BYTES);
    stream.output = output;
    stream.next_out = 0;
    stream.avail_out = PAGE_BYTES;
    const damage = await this.fillOutput(archive);
    this.page++;
    return { bytes: output.subarray(0, stream.next_out), damage };
  }

  /** Returns the damage that stopped it, if any. */
  private async fillOutput(archive: Archive): Promise<string | undefined> {
    const { stream } = this;
    while (stream.avail_out) {
      if (!stream.avail_in) await this.refill(archive);
      if (this.isBetweenStreams) {
        // Like gzip, ignore padding after the last stream.
        if (stream.input[stream.next_in] !== GZIP_FIRST_BYTE) return undefined;
        zlibInflateReset(stream);
      }
      const status = zlibInflate(stream, Z_NO_FLUSH);
      this.isBetweenStreams = status === Z_STREAM_END;
      if (status === Z_BUF_ERROR) return CUT;
      if (status === Z_OK || status === Z_STREAM_END) continue;
      if (WRONG_CHECKSUM.test(stream.msg))
        return "its gzip checksum is wrong, so any member may be damaged";
      return `its compressed data is damaged (${stream.msg})`;
    }
    return undefined;
  }

  private async refill(archive: Archive): Promise<void> {
    archive.signal?.throwIfAborted();
    const input = this.readTo < archive.file.size ? await readInput(archive, this.readTo) : NOTHING;
    this.readTo += input.length;
    this.stream.input = input;
    this.stream.next_in = 0;
    this.stream.avail_in = input.length;
  }
}
