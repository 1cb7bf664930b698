// The pixels of Spark's `image` source, which are those of Java's ImageIO.
import type { Metadata } from "sharp";
import { decodeBmp } from "./bmp";
import { asBuffer, findFirstGifFrame, readPng, readShape, type Shape } from "./headers";
import { refuseHugeImage, Undecodable, type Raster } from "./raster";
import { sniff } from "./sniff";
import { checkedMetadata, decoderMessage, openImage, sharpLibrary } from "./vips";

/** `notable` marks a file that Spark might have decoded. */
export type Decoded = (Shape & { data?: Uint8Array }) | { invalid: string; notable: boolean };

interface Reading {
  gray: boolean;
  deep?: boolean;
  applyProfile?: boolean;
  tolerant?: boolean;
}

async function decodeWithSharp(
  bytes: Uint8Array,
  { gray, deep, applyProfile, tolerant }: Reading,
): Promise<Raster> {
  const image = await openImage(bytes, {
    failOn: tolerant ? "none" : "error",
    ignoreIcc: !applyProfile,
  });
  const space = gray ? (deep ? "grey16" : "b-w") : deep ? "rgb16" : "srgb";
  const { data, info } = await image
    .toColourspace(space)
    .raw({ depth: deep ? "ushort" : "uchar" })
    .toUint8Array();
  const { width, height, channels } = info;
  if (!deep) return { width, height, channels, data };
  const scaled = new Uint8Array(data.length / 2);
  for (let i = 0; i < scaled.length; i++)
    scaled[i] = (data[i * 2] | (data[i * 2 + 1] << 8)) / 257 + 0.5;
  return { width, height, channels, data: scaled };
}

/** Reorders to BGR, and adds or drops channels to reach the wanted count. */
export function toSparkLayout(
  { width, height, channels: given, data }: Raster,
  channels: number,
): Raster {
  const out = given === channels ? data : new Uint8Array(width * height * channels);
  const colour = given >= 3 ? 1 : 0;
  const hasAlpha = given % 2 === 0;
  if (channels === 1) for (let i = 0; i < out.length && given > 1; i++) out[i] = data[i * given];
  else {
    for (let from = 0, to = 0; to < out.length; from += given, to += channels) {
      const red = data[from];
      out[to] = data[from + 2 * colour];
      out[to + 1] = data[from + colour];
      out[to + 2] = red;
      if (channels === 4) out[to + 3] = hasAlpha ? data[from + given - 1] : 255;
    }
  }
  return { width, height, channels, data: out };
}

async function decodePng(bytes: Uint8Array): Promise<Raster> {
  const png = readPng(bytes);
  if (!png) throw new Error("its header is damaged");
  refuseHugeImage(png.width, png.height);
  // Java does not verify checksums.
  const mended = png.wrongChecksums.length ? Buffer.from(bytes) : asBuffer(bytes);
  for (const { at, right } of png.wrongChecksums) mended.writeUInt32BE(right, at);
  return toSparkLayout(
    await decodeWithSharp(mended, { gray: png.channels === 1, deep: bytes[24] === 16 }),
    png.channels,
  );
}

/** Without a profile, Java takes (1-C)(1-K) for linear light. */
async function decodePlainCmyk(bytes: Uint8Array): Promise<Raster> {
  const image = await openImage(bytes, { failOn: "none", ignoreIcc: true });
  const { data: inks, info } = await image
    .pipelineColourspace("cmyk")
    .toColourspace("cmyk")
    .raw()
    .toUint8Array();
  const encoded = Uint8Array.from({ length: 255 * 255 + 1 }, (_, product) => {
    const light = product / 255 ** 2;
    return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055) + 0.5;
  });
  const data = new Uint8Array(info.width * info.height * 3);
  for (let to = 0, from = 0; to < data.length; from += 4) {
    for (let ink = 0; ink < 3; ink++)
      data[to++] = encoded[(255 - inks[from + ink]) * (255 - inks[from + 3])];
  }
  return { width: info.width, height: info.height, channels: 3, data };
}

async function decodeJpeg(bytes: Uint8Array): Promise<Raster> {
  const shape = readShape(bytes);
  const metadata = shape && !shape.cmyk ? undefined : await checkedMetadata(bytes);
  if (metadata?.space === "cmyk" && !metadata.hasProfile)
    return toSparkLayout(await decodePlainCmyk(bytes), 3);
  const gray = (metadata ?? shape)!.channels === 1;
  return toSparkLayout(
    await decodeWithSharp(bytes, { gray, applyProfile: !gray, tolerant: true }),
    gray ? 1 : 3,
  );
}

/** Java gives the first frame at its own size, and keeps the colour of transparent pixels. */
async function decodeGif(bytes: Uint8Array): Promise<Raster> {
  const gif = Buffer.from(bytes);
  const frame = findFirstGifFrame(gif);
  if (!frame) throw new Error("it holds no picture");
  const { descriptor, flags } = frame;
  gif.fill(0, descriptor + 1, descriptor + 5).copy(gif, 6, descriptor + 5, descriptor + 9);
  refuseHugeImage(gif.readUInt16LE(6), gif.readUInt16LE(8));
  const shown = await decodeWithSharp(gif, { gray: false });
  if (!flags || !(gif[flags] & 1)) return toSparkLayout(shown, 3);
  gif[flags] &= ~1;
  const [result, masked] = [
    toSparkLayout(await decodeWithSharp(gif, { gray: false }), 4),
    toSparkLayout(shown, 4),
  ];
  for (let at = 3; at < result.data.length; at += 4) result.data[at] = masked.data[at];
  return result;
}

function channelsOf({ space, bitsPerSample = 8, hasAlpha }: Metadata): number {
  if (space === "b-w" || space === "grey16") return bitsPerSample < 8 ? 3 : 1;
  return hasAlpha ? 4 : 3;
}

async function decodeTiffOrWebp(bytes: Uint8Array): Promise<Raster> {
  const metadata = await checkedMetadata(bytes);
  const channels = channelsOf(metadata);
  const reading = {
    gray: channels === 1,
    deep: metadata.depth === "ushort",
    applyProfile: metadata.format === "tiff" && channels > 1,
  };
  return toSparkLayout(await decodeWithSharp(bytes, reading), channels);
}

const DECODERS: Record<string, ((bytes: Uint8Array) => Promise<Raster>) | undefined> = {
  png: decodePng,
  jpg: decodeJpeg,
  gif: decodeGif,
  tif: decodeTiffOrWebp,
  webp: decodeTiffOrWebp,
  async bmp(bytes) {
    const raster = decodeBmp(bytes);
    return toSparkLayout(raster, raster.channels);
  },
};

export async function decodePixels(bytes: Uint8Array, withData: boolean): Promise<Decoded> {
  const { type, label } = await sniff(bytes);
  const decode = DECODERS[type];
  if (!decode) return { invalid: `Spark does not decode it (${label})`, notable: false };
  await sharpLibrary();
  try {
    const { data, ...shape } = await decode(bytes);
    return withData ? { ...shape, data } : shape;
  } catch (error) {
    return { invalid: decoderMessage(error), notable: error instanceof Undecodable };
  }
}
