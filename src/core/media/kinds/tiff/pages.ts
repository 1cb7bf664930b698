// What a TIFF's directories say of their pictures, and which of them are pages.
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";
import type { Facts } from "../../common/preview";
import { readDirectories, Tag, type Directory } from "./directories";

export const Photometric = {
  WhiteIsZero: 0,
  BlackIsZero: 1,
  Rgb: 2,
  Palette: 3,
  Cmyk: 5,
  YCbCr: 6,
} as const;
export const Format = { Unsigned: 1, Signed: 2, Float: 3, Untyped: 4 } as const;
export const Extra = { Unspecified: 0, PremultipliedAlpha: 1, Alpha: 2 } as const;
export const Compression = {
  None: 1,
  Huffman: 2,
  Fax3: 3,
  Fax4: 4,
  Lzw: 5,
  OldJpeg: 6,
  Jpeg: 7,
  Deflate: 8,
  PackBits: 32773,
  OldDeflate: 32946,
  Lerc: 34887,
  Zstd: 50000,
  Webp: 50001,
} as const;

export interface Page {
  directory: Directory;
  /** As stored, before `orientation`. */
  width: number;
  height: number;
  bands: number;
  /** Of one sample, or 0 where the bands differ in depth. */
  bits: number;
  format: number;
  photometric: number;
  compression: number;
  predictor: number;
  /** Each band has strips or tiles of its own. */
  planar: boolean;
  tiled: boolean;
  /** What the last band is, if it is not a colour. */
  extra?: number;
  orientation: number;
}

const Subfile = { Reduced: 1, Mask: 4 } as const;
const SEPARATE_PLANES = 2;
const FIRST_TURNED_ORIENTATION = 5;
const MOST_OVERVIEWS = 32;

export async function numberOf(directory: Directory, tag: number, absent: number): Promise<number> {
  const [first = absent] = await directory.numbers(tag);
  return first;
}

export async function describePage(directory: Directory): Promise<Page> {
  const bands = await numberOf(directory, Tag.SamplesPerPixel, 1);
  const [bits = 1, ...otherBits] = (await directory.numbers(Tag.BitsPerSample)).slice(0, bands);
  const format = await numberOf(directory, Tag.SampleFormat, Format.Unsigned);
  const usualColours = bands === 3 ? Photometric.Rgb : Photometric.BlackIsZero;
  const page = {
    directory,
    width: await numberOf(directory, Tag.Width, 0),
    height: await numberOf(directory, Tag.Height, 0),
    bands,
    bits: otherBits.every((other) => other === bits) ? bits : 0,
    format: format === Format.Untyped ? Format.Unsigned : format,
    photometric: await numberOf(directory, Tag.Photometric, usualColours),
    compression: await numberOf(directory, Tag.Compression, Compression.None),
    predictor: await numberOf(directory, Tag.Predictor, 1),
    planar: bands > 1 && (await numberOf(directory, Tag.Planar, 1)) === SEPARATE_PLANES,
    tiled: directory.has(Tag.TileWidth),
    extra: (await directory.numbers(Tag.ExtraSamples)).at(-1),
    orientation: await numberOf(directory, Tag.Orientation, 1),
  };
  if (!page.width || !page.height || !bands) throw new Error("its tags give no size");
  return page;
}

export function isGray({ photometric }: Page): boolean {
  return photometric === Photometric.WhiteIsZero || photometric === Photometric.BlackIsZero;
}

export function hasAlpha({ extra }: Page): boolean {
  return extra === Extra.Alpha || extra === Extra.PremultipliedAlpha;
}

/** GDAL's value for a pixel that has none. */
export async function noDataOf({ directory }: Page): Promise<number | undefined> {
  const value = parseFloat(asBuffer(await directory.bytes(Tag.NoData)).toString("latin1"));
  return Number.isNaN(value) ? undefined : value;
}

export interface Contents {
  /** Each page's directory, followed by those of its overviews. */
  pages: Directory[][];
  /** Why the list ends early. */
  failure?: unknown;
}

/** Stops once it has the page numbered `last`, with its overviews. */
export async function listPages(file: MediaFile, last = Infinity): Promise<Contents> {
  const pages: Directory[][] = [];
  try {
    for await (const directory of readDirectories(file)) {
      const subfile = pages.length ? await numberOf(directory, Tag.SubfileType, 0) : 0;
      if (subfile & Subfile.Mask) continue;
      if (subfile & Subfile.Reduced) pages[pages.length - 1].push(directory);
      else if (pages.length > last) break;
      else pages.push([directory]);
    }
    return { pages };
  } catch (failure) {
    if (!pages.length) throw failure;
    return { pages, failure };
  }
}

/** Smaller copies of a page, from the chain or from its own subdirectories. One that is damaged is passed over. */
export async function overviewsOf(page: Page, chained: Directory[]): Promise<Page[]> {
  const offsets = await page.directory.numbers(Tag.SubDirectories).catch(() => []);
  const found = await Promise.allSettled([
    ...chained.slice(0, MOST_OVERVIEWS).map(describePage),
    ...offsets.slice(0, MOST_OVERVIEWS).map((at) => page.directory.follow(at).then(describePage)),
  ]);
  const isCopy = (other: Page): boolean =>
    other.width < page.width &&
    other.bands === page.bands &&
    other.bits === page.bits &&
    Math.abs(other.height - (other.width * page.height) / page.width) <= 2;
  return found.flatMap((each) => (each.status === "fulfilled" ? [each.value] : [])).filter(isCopy);
}

export function factsOfPage({ width, height, bands, orientation }: Page): Facts {
  const turned = orientation >= FIRST_TURNED_ORIENTATION;
  return { width: turned ? height : width, height: turned ? width : height, channels: bands };
}

export async function readTiffFacts(file: MediaFile): Promise<Facts> {
  const { pages, failure } = await listPages(file);
  const first = factsOfPage(await describePage(pages[0][0]));
  return failure ? first : { ...first, pages: pages.length };
}
