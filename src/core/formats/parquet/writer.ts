import type { ColumnChunk, RowGroup, SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { version } from "../../../../package.json";
import { BinaryFileError } from "../../base/errors";
import type { Compression } from "../../base/query";
import type { Sink } from "../../storage/port/storage";
import type { Field, LargeBytes, Value } from "../../table/types";
import { CODECS, type Codec } from "./codecs";
import { encodeLevels, pageHeader, toPages, type Page } from "./pages";
import { encodeValues } from "./plainEncoding";
import { toParquetSchema, type Leaf } from "./schema";
import { joinSummaries, LONGEST_BOUND, statisticsOf, summarize } from "./statistics";
import type { LeafSummary } from "./leafSummary";

/** A page's size is a 32-bit number, and it holds a few bytes besides its value. */
export const MOST_VALUE_BYTES = 2 ** 31 - 1024;

const MAGIC = Buffer.from("PAR1");

export interface ParquetWriter {
  /** Writes one row group. If streaming a value fails, the group is left out and the file can go on. */
  write(columns: Value[][]): Promise<void>;
  /** Writes the footer, and returns the file's size. */
  end(): Promise<number>;
  /** Of each leaf, over the row groups written so far. */
  summaries(): LeafSummary[];
}

/** Gathers a file's pieces, so that a whole row group reaches the sink in one write. */
interface Output {
  /** Where the next piece will lie in the file. */
  offset: number;
  add(pieces: Uint8Array[]): void;
  flush(): Promise<void>;
}

/** How a column chunk's pages were written. `rawSize` is their size uncompressed, with their headers. */
interface WrittenPages {
  codec: Codec;
  rawSize: number;
}

function sizeOf(pieces: Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

function isLarge(value: Value | undefined): value is LargeBytes {
  return typeof value === "object" && value !== null && "chunks" in value;
}

function createOutput(sink: Sink): Output {
  let pending: Uint8Array[] = [];
  return {
    offset: 0,
    add(pieces) {
      for (const piece of pieces) pending.push(piece);
      this.offset += sizeOf(pieces);
    },
    async flush() {
      const pieces = pending;
      pending = [];
      await sink.write(pieces);
    },
  };
}

function addPages(output: Output, leaf: Leaf, pages: Page[], codec: Codec): WrittenPages {
  let rawSize = 0;
  for (const page of pages) {
    const raw = [encodeLevels(leaf, page), ...encodeValues(leaf, page.values)];
    const stored = codec.compress(raw);
    const header = pageHeader(page.levelCount, sizeOf(raw), sizeOf(stored));
    output.add([header]);
    output.add(stored);
    rawSize += header.length + sizeOf(raw);
  }
  return { codec, rawSize };
}

/** For a page of one large value. The header states the compressed size, so a first pass measures it. */
async function streamPage(
  output: Output,
  leaf: Leaf,
  page: Page,
  wanted: Codec,
): Promise<WrittenPages> {
  const value = page.values[0] as LargeBytes;
  const length = new Uint8Array(Uint32Array.of(value.length).buffer);
  const start = Buffer.concat([encodeLevels(leaf, page), length]);
  const rawSize = start.length + value.length;
  async function* raw(): AsyncGenerator<Uint8Array> {
    yield start;
    yield* value.chunks();
  }

  let compressedSize = 0;
  if (wanted !== CODECS.none) {
    for await (const piece of wanted.compressStream(raw(), rawSize)) compressedSize += piece.length;
  }
  const shrinks = compressedSize > 0 && compressedSize < rawSize;
  const codec = shrinks ? wanted : CODECS.none;
  const storedSize = shrinks ? compressedSize : rawSize;

  const header = pageHeader(page.levelCount, rawSize, storedSize);
  output.add([header]);
  const end = output.offset + storedSize;
  for await (const piece of codec.compressStream(raw(), rawSize)) {
    output.add([piece]);
    await output.flush();
  }
  if (output.offset !== end)
    throw new BinaryFileError("A file changed while it was being compressed.");
  return { codec, rawSize: header.length + rawSize };
}

async function addChunk(
  output: Output,
  leaf: Leaf,
  column: Value[],
  wanted: Codec,
): Promise<{ chunk: ColumnChunk; summary: LeafSummary }> {
  const start = output.offset;
  const pages = toPages(leaf, column);
  const { codec, rawSize } = isLarge(pages[0].values[0])
    ? await streamPage(output, leaf, pages[0], wanted)
    : addPages(output, leaf, pages, wanted);
  const summary = summarize(leaf, pages);
  const chunk: ColumnChunk = {
    file_offset: BigInt(start),
    meta_data: {
      type: leaf.element.type!,
      encodings: ["PLAIN", "RLE"],
      path_in_schema: leaf.path,
      codec: codec.name,
      num_values: BigInt(pages.reduce((sum, page) => sum + page.levelCount, 0)),
      total_uncompressed_size: BigInt(rawSize),
      total_compressed_size: BigInt(output.offset - start),
      data_page_offset: BigInt(start),
      statistics: statisticsOf(leaf, summary),
    },
  };
  return { chunk, summary };
}

function encodeFooter(
  schema: SchemaElement[],
  groups: RowGroup[],
  footer: Record<string, string>,
): Uint8Array {
  const writer = new ByteWriter();
  const pairs = Object.entries(footer).map(([key, value]) => ({ key, value }));
  const metadata = {
    version: 1,
    created_by: `binary-file-explorer version ${version} (build 1)`,
    schema,
    num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
    row_groups: groups,
    // An empty list would be given the wrong item type, which Arrow's Rust reader refuses.
    key_value_metadata: pairs.length ? pairs : undefined,
    metadata_length: 0,
  };
  writeMetadata(writer, metadata, LONGEST_BOUND);
  return writer.getBytes();
}

export function createParquetWriter(
  sink: Sink,
  fields: Field[],
  compression: Compression,
  footer: Record<string, string>,
): ParquetWriter {
  const { elements, leaves } = toParquetSchema(fields);
  const groups: RowGroup[] = [];
  let totals = leaves.map((leaf) => summarize(leaf, []));
  const output = createOutput(sink);
  output.add([MAGIC]);
  return {
    async write(columns) {
      const start = output.offset;
      const chunks: ColumnChunk[] = [];
      const summaries: LeafSummary[] = [];
      try {
        for (const leaf of leaves) {
          const added = await addChunk(output, leaf, columns[leaf.field], CODECS[compression]);
          chunks.push(added.chunk);
          summaries.push(added.summary);
        }
      } finally {
        await output.flush();
      }
      totals = totals.map((total, i) => joinSummaries(total, summaries[i]));
      groups.push({
        columns: chunks,
        num_rows: BigInt(columns[0].length),
        total_byte_size: chunks.reduce(
          (sum, chunk) => sum + chunk.meta_data!.total_uncompressed_size,
          0n,
        ),
        total_compressed_size: BigInt(output.offset - start),
        file_offset: BigInt(start),
      });
    },
    summaries: () => totals,
    async end() {
      output.add([encodeFooter(elements, groups, footer), MAGIC]);
      await output.flush();
      await sink.end();
      return output.offset;
    },
  };
}
