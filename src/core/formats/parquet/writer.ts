import type { ColumnChunk, RowGroup } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { BinaryFileError } from "../../base/errors";
import type { Compression } from "../../base/query";
import type { Sink } from "../../storage/port/storage";
import type { Field, LargeBytes, Value } from "../../table/types";
import { CODECS, type Codec } from "./codecs";
import {
  encodeLevels,
  encodeValues,
  LONGEST_BOUND,
  pageHeader,
  toPages,
  statisticsOf,
  type Page,
} from "./pages";
import { toParquetSchema, type Leaf } from "./schema";

/** A page's size is a 32-bit number, and it holds a few bytes besides its value. */
export const MOST_VALUE_BYTES = 2 ** 31 - 1024;

const MAGIC = Buffer.from("PAR1");

export interface ParquetWriter {
  /** Writes one row group. If streaming a value fails, the group is left out and the file can go on. */
  write(columns: Value[][]): Promise<void>;
  /** Writes the footer, and returns the file's size. */
  end(): Promise<number>;
}

function sizeOf(pieces: Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

function isLarge(value: Value | undefined): value is LargeBytes {
  return typeof value === "object" && value !== null && "chunks" in value;
}

export function createParquetWriter(
  sink: Sink,
  fields: Field[],
  compression: Compression,
  footer: Record<string, string>,
): ParquetWriter {
  const { elements, leaves } = toParquetSchema(fields);
  const groups: RowGroup[] = [];
  let pending: Uint8Array[] = [MAGIC];
  let offset = MAGIC.length;

  function add(pieces: Uint8Array[]): void {
    for (const piece of pieces) pending.push(piece);
    offset += sizeOf(pieces);
  }

  async function flush(): Promise<void> {
    const pieces = pending;
    pending = [];
    await sink.write(pieces);
  }

  function addPage(leaf: Leaf, page: Page, codec: Codec): number {
    const raw = [encodeLevels(leaf, page), ...encodeValues(leaf, page.values)];
    const stored = codec.compress(raw);
    const header = pageHeader(page.levelCount, sizeOf(raw), sizeOf(stored));
    add([header]);
    add(stored);
    return header.length + sizeOf(raw);
  }

  /** The header states the compressed size, so a first pass measures it. What does not shrink is stored as it is. */
  async function streamPage(
    leaf: Leaf,
    page: Page,
    value: LargeBytes,
  ): Promise<{ codec: Codec; rawSize: number }> {
    const start = Buffer.concat([
      encodeLevels(leaf, page),
      new Uint8Array(Uint32Array.of(value.length).buffer),
    ]);
    const rawSize = start.length + value.length;
    async function* raw(): AsyncGenerator<Uint8Array> {
      yield start;
      yield* value.chunks();
    }
    let [codec, storedSize] = [CODECS[compression], 0];
    if (compression !== "none")
      for await (const piece of codec.compressStream(raw(), rawSize)) storedSize += piece.length;
    if (!storedSize || storedSize >= rawSize) [codec, storedSize] = [CODECS.none, rawSize];
    const header = pageHeader(page.levelCount, rawSize, storedSize);
    add([header]);
    const end = offset + storedSize;
    for await (const piece of codec.compressStream(raw(), rawSize)) {
      add([piece]);
      await flush();
    }
    if (offset !== end) throw new BinaryFileError("A file changed while it was being compressed.");
    return { codec, rawSize: header.length + rawSize };
  }

  async function addChunk(leaf: Leaf, column: Value[]): Promise<ColumnChunk> {
    const start = offset;
    const pages = toPages(leaf, column);
    const first = pages[0].values[0];
    let [codec, rawSize] = [CODECS[compression], 0];
    if (isLarge(first)) ({ codec, rawSize } = await streamPage(leaf, pages[0], first));
    else for (const page of pages) rawSize += addPage(leaf, page, codec);
    return {
      file_offset: BigInt(start),
      meta_data: {
        type: leaf.element.type!,
        encodings: ["PLAIN", "RLE"],
        path_in_schema: leaf.path,
        codec: codec.name,
        num_values: BigInt(pages.reduce((sum, page) => sum + page.levelCount, 0)),
        total_uncompressed_size: BigInt(rawSize),
        total_compressed_size: BigInt(offset - start),
        data_page_offset: BigInt(start),
        statistics: statisticsOf(leaf, pages),
      },
    };
  }

  return {
    async write(columns) {
      const start = offset;
      const chunks: ColumnChunk[] = [];
      try {
        for (const leaf of leaves) chunks.push(await addChunk(leaf, columns[leaf.field]));
      } finally {
        await flush();
      }
      groups.push({
        columns: chunks,
        num_rows: BigInt(columns[0].length),
        total_byte_size: chunks.reduce(
          (sum, chunk) => sum + chunk.meta_data!.total_uncompressed_size,
          0n,
        ),
        total_compressed_size: BigInt(offset - start),
        file_offset: BigInt(start),
      });
    },
    async end() {
      const writer = new ByteWriter();
      const metadata = {
        version: 1,
        created_by: "binary-file-explorer version 0.1.0 (build 1)",
        schema: elements,
        num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
        row_groups: groups,
        key_value_metadata: Object.entries(footer).map(([key, value]) => ({ key, value })),
        metadata_length: 0,
      };
      writeMetadata(writer, metadata, LONGEST_BOUND);
      add([writer.getBytes(), MAGIC]);
      await flush();
      await sink.end();
      return offset;
    },
  };
}
