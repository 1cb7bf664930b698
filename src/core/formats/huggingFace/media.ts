// Whether an export holds pictures, sound, video or PDFs, and what to say of a file that does not fit.
import { BinaryFileError } from "../../base/errors";
import { formatCount } from "../../base/words";
import { sniff } from "../../media/sniff";
import { pathVectors } from "../../table/pathVectors";
import { rowsOf, type Column, type Table } from "../../table/table";
import { MEDIA, MEDIA_NAMES, type Media } from "./mediaNames";

/** No `mimeType` makes media of these. */
const PAPER = /^(md|txt|rst|csv|tsv|jsonl?|ya?ml|xml|html?|ini|db|py|ipynb)$/;

/** Each file's extension, with how many have it. */
type Counts = [extension: string, files: number][];

const total = (counts: Counts): number => counts.reduce((sum, [, files]) => sum + files, 0);

function adviceFor(table: Table, fitting: Counts, strays: Counts): string {
  const isPlain = ([extension]: Counts[number]): boolean => /^\w+$/.test(extension);
  const ways: string[] = [];
  if (fitting.length && fitting.every(isPlain))
    ways.push(`--extension ${fitting.map(([extension]) => extension).join()}`);
  if (table.rowPerFile && fitting.length && strays.length <= 3 && strays.every(isPlain))
    ways.push(strays.map(([extension]) => `--leave-out "*.${extension}"`).join(" "));
  if (ways.length)
    return `Leave such files out with ${ways.join(" or ")}; in the panel, filter by extension.`;
  if (fitting.length) return "Leave such files out with --leave-out.";
  if (strays.some(([extension]) => PAPER.test(extension)))
    return "If the data is in subfolders, --auto reads them and leaves out the papers.";
  return "Export them as Parquet. Only if they are media under other names, set the option mimeType to image/*, audio/*, video/* or application/pdf.";
}

/** The medium of most files. A film counts as video here, though pictures or sound may take its name too. */
function commonest(counts: Counts): Media {
  const mediumOf = (extension: string): Media | undefined =>
    MEDIA.findLast((media) => MEDIA_NAMES[media].extensions.has(extension));
  const filesOf = (media: Media): number =>
    total(counts.filter(([extension]) => mediumOf(extension) === media));
  return MEDIA.toSorted((a, b) => filesOf(b) - filesOf(a))[0];
}

function mediumOfType(mimeType: string): Media | undefined {
  return MEDIA.find((media) => mimeType.startsWith(MEDIA_NAMES[media].mimeType));
}

/** For bytes without a file's name: by the first that are there, or else by a column's name such as `jpg`. */
export async function mediaInBytes(
  table: Table,
  column: Column,
  rows: Uint32Array,
  mimeType = "",
): Promise<Media | undefined> {
  if (mediumOfType(mimeType)) return mediumOfType(mimeType);
  for await (const [bytes] of rowsOf(table.batches([column], rows))) {
    if (bytes instanceof Uint8Array && bytes.length) return mediumOfType((await sniff(bytes)).mime);
  }
  return MEDIA.find((media) => MEDIA_NAMES[media].extensions.has(column.name.toLowerCase()));
}

export async function mediaOf(table: Table, rows: Uint32Array, mimeType = ""): Promise<Media> {
  const paths = await pathVectors(table);
  const { codeAt, values } = paths.extension().coded!;
  const files = new Uint32Array(values.length);
  for (let i = 0; i < rows.length; i++) files[codeAt(rows[i])]++;
  const counts = (values as string[])
    .map((extension, code): Counts[number] => [extension, files[code]])
    .filter(([, count]) => count);

  const declared = mediumOfType(mimeType);
  const media = declared ?? commonest(counts);
  const { extensions, noun } = MEDIA_NAMES[media];
  const fits = (extension: string): boolean =>
    declared ? !PAPER.test(extension) : extensions.has(extension);
  const strays = counts.filter(([extension]) => !fits(extension));
  if (!strays.length) return media;

  const first = paths.name(rows.find((row) => !fits(values[codeAt(row)] as string))!);
  const more = total(strays) > 1 ? ` (${formatCount(total(strays))} files are not)` : "";
  const fitting = counts.filter(([extension]) => fits(extension));
  throw new BinaryFileError(
    `A Hugging Face export holds only images, only audio, only video or only PDFs, and ${first} is not ${noun} by its name${more}. ${adviceFor(table, fitting, strays)}`,
  );
}
