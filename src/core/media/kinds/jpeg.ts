import { asBuffer } from "../common/bytes";
import { decodeWithSharp } from "../common/decoding";
import { drawWithSharp } from "../common/drawing";
import type { WholeFile } from "../common/file";
import type { Kind } from "../common/kind";
import { hasDecodableSize, toSparkLayout, type Raster, type Shape } from "../common/raster";
import { checkedMetadata, openImage, sharpLibrary } from "../common/vips";
import { claimJpeg, jpegExif, jpegFacts } from "./headers/jpeg";

const START_OF_IMAGE = 0xffd8;
const END_OF_IMAGE = 0xffd9;
const Marker = { HuffmanTables: 0xc4, StartOfScan: 0xda, QuantizationTables: 0xdb } as const;
/** Baseline, extended and progressive. */
const HUFFMAN_FRAME_MARKERS = [0xc0, 0xc1, 0xc2];
const Components = { Gray: 1, Colour: 3, Cmyk: 4 } as const;
const KNOWN_COMPONENTS: number[] = Object.values(Components);

/** libjpeg also warns about quirks of real cameras. Only these mean that pixels were lost. */
const LOST_PIXELS = /premature end|bad (huffman|arithmetic)|instead of RST/i;

interface Frame {
  width: number;
  height: number;
  components: number;
}

function readFrame(jpeg: Buffer, at: number): Frame | undefined {
  const bits = jpeg[at + 4];
  const components = jpeg[at + 9];
  if (bits !== 8 || !KNOWN_COMPONENTS.includes(components)) return undefined;
  return { height: jpeg.readUInt16BE(at + 5), width: jpeg.readUInt16BE(at + 7), components };
}

/** Only for an ordinary JPEG: 8 bits, Huffman-coded, with its tables, not cut short and not too large. */
function readOrdinaryFrame(bytes: Uint8Array): Frame | undefined {
  const jpeg = asBuffer(bytes);
  if (jpeg.length < 4 || jpeg.readUInt16BE(0) !== START_OF_IMAGE) return undefined;
  if (jpeg.readUInt16BE(jpeg.length - 2) !== END_OF_IMAGE) return undefined;
  const seen = new Set<number>();
  let frame: Frame | undefined;
  let at = 2;
  while (at + 10 < jpeg.length && jpeg[at] === 0xff) {
    const marker = jpeg[at + 1];
    if (marker === Marker.StartOfScan) {
      const hasTables = seen.has(Marker.QuantizationTables) && seen.has(Marker.HuffmanTables);
      return frame && hasTables && hasDecodableSize(frame) ? frame : undefined;
    }
    if (HUFFMAN_FRAME_MARKERS.includes(marker)) frame = readFrame(jpeg, at) ?? frame;
    seen.add(marker);
    at += 2 + jpeg.readUInt16BE(at + 2);
  }
  return undefined;
}

function sparkShape({ bytes }: WholeFile): Shape | undefined {
  const frame = readOrdinaryFrame(bytes);
  if (!frame) return undefined;
  const { width, height, components } = frame;
  return { width, height, channels: components === Components.Gray ? 1 : 3 };
}

/** From linear light to sRGB, both from 0 to 1. */
function toSrgb(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

/** Without a profile, Java takes (1-C)(1-K) for linear light. */
async function decodePlainCmyk(bytes: Uint8Array): Promise<Raster> {
  const image = await openImage(bytes, { failOn: "none", ignoreIcc: true });
  const { data: inks, info } = await image
    .pipelineColourspace("cmyk")
    .toColourspace("cmyk")
    .raw()
    .toUint8Array();
  const srgbOfProduct = Uint8Array.from(
    { length: 255 * 255 + 1 },
    (_, product) => 255 * toSrgb(product / 255 ** 2) + 0.5,
  );
  const data = new Uint8Array(info.width * info.height * 3);
  for (let to = 0, from = 0; to < data.length; to += 3, from += 4) {
    const black = inks[from + 3];
    for (let ink = 0; ink < 3; ink++)
      data[to + ink] = srgbOfProduct[(255 - inks[from + ink]) * (255 - black)];
  }
  return { width: info.width, height: info.height, channels: 3, data };
}

/** Asks sharp only where our own reading of the header does not settle it. */
async function colourModelOf(bytes: Uint8Array): Promise<"gray" | "colour" | "plain-cmyk"> {
  const components = readOrdinaryFrame(bytes)?.components;
  if (components === Components.Gray) return "gray";
  if (components === Components.Colour) return "colour";
  const { space, hasProfile, channels } = await checkedMetadata(bytes);
  if (space === "cmyk" && !hasProfile) return "plain-cmyk";
  return channels === 1 ? "gray" : "colour";
}

async function sparkPixels({ bytes }: WholeFile): Promise<Raster> {
  const model = await colourModelOf(bytes);
  if (model === "plain-cmyk") return toSparkLayout(await decodePlainCmyk(bytes), 3);
  const gray = model === "gray";
  const raster = await decodeWithSharp(bytes, { gray, applyProfile: !gray, tolerant: true });
  return toSparkLayout(raster, gray ? 1 : 3);
}

export const jpeg: Kind = {
  type: "jpg",
  name: "JPEG",
  medium: "image",
  extensions: ["jpg", "jpeg", "jpe", "jfif"],
  claim: claimJpeg,
  facts: jpegFacts,
  exif: jpegExif,
  sparkShape,
  loadDecoder: sharpLibrary,
  preview: (file, request) => drawWithSharp(file, request, { damageWarnings: LOST_PIXELS }),
  sparkPixels,
};
