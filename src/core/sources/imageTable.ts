import { originUri, sparkPath } from "../base/locations";
import { mapOrdered } from "../base/threads/ordered";
import { RunnerLost } from "../base/threads/pool";
import type { Shape } from "../media/common/raster";
import { decoders, runDecoder } from "../media/decoders";
import { readShape } from "../media/headers";
import type { Decoded } from "../media/pixels";
import { plainPixelsOf } from "../media/plainPixels";
import { Verdict } from "../scan/reasons";
import { withVerdicts, type Scan } from "../scan/scan";
import { nestedPicker } from "../table/columns";
import { composeTable } from "../table/compose";
import { fileAt, type FileIndex } from "../table/fileIndex";
import { allRows, type Batch, type ReadOptions, type Table } from "../table/table";
import { field, type Value } from "../table/types";
import { BATCH_BYTES, readContents, type ReadContext } from "./contents";
import { fileColumns } from "./fileColumns";
import type { ScannedTable, SourceSettings } from "./sourceModule";

const IMAGE = field("image", {
  kind: "struct",
  fields: [
    field("origin", "string"),
    ...["height", "width", "nChannels", "mode"].map((name) => field(name, "integer")),
    field("data", "binary"),
  ],
});

/** OpenCV's names for the layouts, by the number of channels. */
const MODES: Record<number, number> = { 1: 0, 3: 16, 4: 24 };
const NO_DATA = new Uint8Array(0);
const BATCH_ROWS = 4096;

type Image = (Shape & { data?: Uint8Array }) | undefined;

async function decode(
  path: string,
  bytes: Uint8Array,
  withData: boolean,
  options: ReadOptions,
): Promise<Image> {
  const { signal } = options;
  const plain = withData ? await plainPixelsOf(bytes, { signal }) : readShape(bytes);
  if (plain) return plain;
  const decoded = await runDecoder<Decoded>({ kind: "pixels", bytes, withData }, { signal }).catch(
    (error: unknown): Decoded => {
      if (!(error instanceof RunnerLost)) throw error;
      return { invalid: `the decoder failed on it (${error.reason})`, notable: true };
    },
  );
  if (!("invalid" in decoded)) {
    if (decoded.note) options.onNote?.(`${sparkPath(path)}: ${decoded.note}.`);
    return decoded;
  }
  if (decoded.notable)
    options.onNote?.(`${sparkPath(path)} gave an invalid row: ${decoded.invalid}.`);
  return undefined;
}

/** Each row's image, or undefined for an invalid one. Only a few are decoded ahead of the reader. */
async function* decodeRows(
  index: FileIndex,
  rows: Uint32Array,
  withData: boolean,
  context: ReadContext,
  options: ReadOptions,
): AsyncGenerator<{ row: number; image: Image }> {
  const unlimited = { ...context, options: { ...context.options, maxLength: 2 ** 31 - 1 } };
  const batches = readContents(index, rows, unlimited, { ...options, streaming: false });
  for await (const contents of batches) {
    yield* mapOrdered(contents.rows.entries(), decoders.size * 3, async ([i, row]) => {
      const { path } = fileAt(index, row);
      const bytes = contents.files[i].bytes as Uint8Array;
      return { row, image: await decode(path, bytes, withData, options) };
    });
  }
}

function imageTable(index: FileIndex, context: ReadContext): Table {
  const shared = fileColumns([IMAGE], index);
  const origin = (row: number): string => originUri(fileAt(index, row).path);
  const toValue = (row: number, image: Image): Value =>
    image
      ? [
          origin(row),
          image.height,
          image.width,
          image.channels,
          MODES[image.channels],
          image.data ?? NO_DATA,
        ]
      : [origin(row), -1, -1, -1, -1, NO_DATA];

  return composeTable({
    ...shared,
    rowCount: index.rows.length,
    zone: context.options.sessionZone,
    files: index,
    rowPerFile: true,
    listed: (column) =>
      shared.listed(column) ?? (column.source[1] === "origin" ? { at: origin } : undefined),
    async *read(columns, wanted, options) {
      const pickers = columns.map(({ source }) => nestedPicker(IMAGE, source));
      const withData = columns.some(({ source }) => (source[1] ?? "data") === "data");
      let rows: number[] = [];
      let values: Value[] = [];
      let bytes = 0;
      const batch = (): Batch => ({ rows, columns: pickers.map((pick) => values.map(pick)) });
      for await (const { row, image } of decodeRows(index, wanted, withData, context, options)) {
        rows.push(row);
        values.push(toValue(row, image));
        bytes += image?.data?.length ?? 0;
        if (bytes < BATCH_BYTES && rows.length < BATCH_ROWS) continue;
        yield batch();
        rows = [];
        values = [];
        bytes = 0;
      }
      if (rows.length) yield batch();
    },
  });
}

/** The option `dropInvalid`: files that do not decode are moved from the rows to the skipped files. */
async function dropInvalid(scan: Scan, context: ReadContext, options: ReadOptions): Promise<Scan> {
  const { index } = scan;
  const verdicts = scan.verdicts.slice();
  for (const entry of index.rows) verdicts[entry] = Verdict.Filter;
  const images = decodeRows(index, allRows(index.rows.length), false, context, options);
  for await (const { row, image } of images) {
    if (image) verdicts[index.rows[row]] = Verdict.Row;
  }
  return withVerdicts(scan, verdicts);
}

export async function fromScan(
  listed: Scan,
  context: ReadContext,
  settings: SourceSettings,
): Promise<ScannedTable> {
  const drops = context.options.dropInvalid && !settings.schemaOnly;
  const scan = drops ? await dropInvalid(listed, context, settings) : listed;
  return { scan, table: imageTable(scan.index, context) };
}
