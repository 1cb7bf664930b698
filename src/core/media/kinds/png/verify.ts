// Looks for damage in a PNG, and in the later frames of an animated one, which libvips passes over.
import { asBuffer } from "../../common/bytes";
import { verifyStill } from "../../common/drawing";
import { refuseBrokenExif } from "../../common/exifHeader";
import { readWhole, type MediaFile } from "../../common/file";
import type { Glance } from "../../common/glance";
import { MOST_PIXELS } from "../../common/limits";
import { Refused, refuseHugeImage, Undecodable } from "../../common/raster";
import {
  checksumOf,
  dataOf,
  readStructure,
  writePng,
  type Chunk,
  type StoredChunk,
  type Structure,
} from "./chunks";
import { verifyMetadata } from "./metadata";

interface Frame {
  control: StoredChunk;
  /** None for the frame that is also the still picture. */
  parts: StoredChunk[];
}

/** Each chunk of an animation starts with its number. */
const SEQUENCE_BYTES = 4;
const CONTROL_BYTES = 26;
const MOST_ANIMATION_PIXELS = 4 * MOST_PIXELS;

function framesOf({ chunks }: Structure): Frame[] {
  const frames: Frame[] = [];
  for (const chunk of chunks) {
    if (chunk.name === "fcTL") frames.push({ control: chunk, parts: [] });
    if (chunk.name === "fdAT") frames.at(-1)?.parts.push(chunk);
  }
  return frames;
}

function asStill(structure: Structure, { control, parts }: Frame): Uint8Array {
  const header = Buffer.from(structure.chunks[0].data);
  control.data.copy(header, 0, SEQUENCE_BYTES, SEQUENCE_BYTES + 8);
  const chunks: Chunk[] = [
    { name: "IHDR", data: header },
    ...structure.chunks.filter(({ name }) => name === "PLTE"),
    ...parts.map(({ data }) => ({ name: "IDAT", data: data.subarray(SEQUENCE_BYTES) })),
  ];
  return writePng(chunks);
}

async function verifyFrames(structure: Structure, promised: number): Promise<void> {
  const frames = framesOf(structure);
  if (frames.length < promised) throw new Error("it ends before its last frame");
  let pixels = 0;
  for (const [i, frame] of frames.entries()) {
    const { control, parts } = frame;
    const damage = new Error(`its frame ${i + 1} is damaged`);
    const isIntact = [control, ...parts].every((chunk) => chunk.checksum === checksumOf(chunk));
    if (!isIntact || control.data.length < CONTROL_BYTES) throw damage;
    if (i === 0 && !parts.length) continue;
    pixels += control.data.readUInt32BE(4) * control.data.readUInt32BE(8);
    if (pixels > MOST_ANIMATION_PIXELS) throw new Undecodable("its animation is too long to check");
    await verifyStill(asStill(structure, frame)).catch(() => Promise.reject(damage));
  }
}

export async function verifyPng(file: MediaFile): Promise<Glance> {
  const bytes = await readWhole(file);
  const structure = readStructure(bytes);
  if (!structure && asBuffer(bytes).toString("latin1", 12, 16) === "CgBI")
    throw new Refused("Pillow refuses it, as it is in Apple's own form of PNG");
  if (!structure) throw new Error("its header is damaged");
  refuseHugeImage(structure.width, structure.height);
  verifyMetadata(structure);
  const glance = await verifyStill(bytes);
  const animation = dataOf(structure, "acTL");
  if (animation && animation.length >= 4) await verifyFrames(structure, animation.readUInt32BE());
  if (!dataOf(structure, "IEND")) throw new Error("its end is cut off");
  refuseBrokenExif(dataOf(structure, "eXIf"));
  return glance;
}
