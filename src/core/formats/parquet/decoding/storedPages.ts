// Walks the pages of a column chunk, holding only a window of the file.
import type { ColumnMetaData, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { crc32 } from "node:zlib";
import type { OpenFile } from "../../../storage/port/storage";
import { reused } from "./reused";
import { readerOf } from "./runs";

export type Ranges = Pick<OpenFile, "size" | "read">;

export interface StoredPage {
  header: PageHeader;
  body: Uint8Array;
}

/** Early writers left the dictionary's header out of a chunk's size. */
const UNCOUNTED_BYTES = 100;
const USUAL_HEADER_BYTES = 1024;
const WINDOW_BYTES = 8 << 20;
const LASTING_WINDOW_BYTES = 256 << 20;

/** 0 stands for no page, with some writers. */
function startOf({ dictionary_page_offset = 0n, data_page_offset }: ColumnMetaData): number {
  const offsets = [dictionary_page_offset, data_page_offset].map(Number);
  return Math.min(...offsets.filter((offset) => offset > 0));
}

function levelCount({ data_page_header, data_page_header_v2 }: PageHeader): number {
  return (data_page_header ?? data_page_header_v2)?.num_values ?? 0;
}

/** Unless they must be `lasting`, pages are read a few at a time into the same memory. */
export async function* storedPages(
  file: Ranges,
  chunk: ColumnMetaData,
  lasting: boolean,
): AsyncGenerator<StoredPage> {
  let at = startOf(chunk);
  const end = Math.min(at + Number(chunk.total_compressed_size) + UNCOUNTED_BYTES, file.size);
  let window: Uint8Array = new Uint8Array(0);
  let windowStart = at;
  const windowBytes = lasting ? LASTING_WINDOW_BYTES : WINDOW_BYTES;
  const room = lasting ? undefined : reused(Uint8Array);

  /** From `at` on: `wanted` bytes or more, if the chunk has them. */
  async function bytesAhead(wanted: number): Promise<Uint8Array> {
    if (Math.min(at + wanted, end) > windowStart + window.length) {
      const size = Math.min(Math.max(wanted + USUAL_HEADER_BYTES, windowBytes), end - at);
      const { buffer, byteOffset, length } = await file.read(at, at + size, room?.(size));
      window = new Uint8Array(buffer, byteOffset, length);
      windowStart = at;
    }
    return window.subarray(at - windowStart);
  }

  /** A header does not state its size, and its statistics may hold whole values. */
  async function readHeader(wanted: number): Promise<PageHeader> {
    const bytes = await bytesAhead(wanted);
    const reader = readerOf(bytes);
    try {
      const header = parquetHeader(reader);
      at += reader.offset;
      return header;
    } catch {
      if (at + bytes.length >= end) throw new Error("a page has no valid header");
      return readHeader(bytes.length * 4);
    }
  }

  for (let left = Number(chunk.num_values); left > 0;) {
    if (at >= end) throw new Error("its last pages are missing");
    const header = await readHeader(USUAL_HEADER_BYTES);
    const size = header.compressed_page_size;
    const count = levelCount(header);
    if (!header.type || !(size >= 0 && at + size <= end && count >= 0 && count <= left))
      throw new Error("a page has no valid header");
    const body = (await bytesAhead(size)).subarray(0, size);
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(body))
      throw new Error("a page does not match its checksum");
    yield { header, body };
    at += size;
    left -= count;
  }
}
