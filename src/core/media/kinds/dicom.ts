import { asBuffer } from "../common/bytes";
import { render } from "../common/drawing";
import type { MediaFile, WholeFile } from "../common/file";
import { glanceAtRaster, openRaster, type Glance } from "../common/glance";
import type { Kind } from "../common/kind";
import type { Drawing, Facts, MediaProblem, PreviewRequest } from "../common/preview";
import type { Raster } from "../common/raster";
import type { Sniffed } from "../common/sniffed";
import { decoderMessage, isUnsupported, sharpLibrary } from "../common/vips";
import { hasPalette, toRgb } from "./dicom/colour";
import { detailsOf } from "./dicom/details";
import { checkPixels, readFrame } from "./dicom/frames";
import { toGray } from "./dicom/gray";
import { hasPreamble, readHeader, type Header, type PixelData } from "./dicom/header";
import { layoutOf } from "./dicom/layout";
import { codeOf } from "./dicom/tags";
import { tiff } from "./tiff";

const DICOM: Sniffed = { type: "dcm", mime: "application/dicom", label: "DICOM file" };
/** The high byte of the first group after a preamble. No text has a zero there. */
const GROUP_HIGH_BYTE = 133;
/** In hex: an early element of group 2 or 8, in either byte order. */
const FIRST_TAG = /^(0[28]00[01].00|000800[01].)/;
const TIFF_START = /^(49492[ab]00|4d4d002[ab])/;
const STANDARD_UID = "1.2.840.10008.";
const MOST_BYTES_TO_UID = 512;

function claim(head: Uint8Array): Sniffed | undefined {
  if (hasPreamble(head) && head[GROUP_HIGH_BYTE] === 0) return DICOM;
  const start = asBuffer(head).subarray(0, MOST_BYTES_TO_UID);
  const isBare = FIRST_TAG.test(start.toString("hex", 0, 4)) && start.includes(STANDARD_UID);
  return isBare ? DICOM : undefined;
}

function factsOf({ set, pixels }: Header): Facts {
  const layout = layoutOf(set);
  const { width, height, samples, frames } = layout;
  if (!pixels || !width || !height) return {};
  return { width, height, channels: hasPalette(layout) ? 3 : samples, pages: frames };
}

function problemOf(error: unknown): MediaProblem {
  return { kind: isUnsupported(error) ? "unsupported" : "damaged", reason: decoderMessage(error) };
}

async function paintFrame(
  header: Header,
  pixels: PixelData,
  index: number,
  raw: boolean,
): Promise<{ raster: Raster; gray?: ReturnType<typeof toGray> }> {
  const frame = await readFrame(header, pixels, index);
  const { width, height } = frame;
  const isGray = frame.samples === 1 && !hasPalette(frame);
  const gray = isGray ? toGray(header.set, index, frame, raw) : undefined;
  const { buffer } = gray?.pixels ?? toRgb(header.set, frame);
  return { raster: { width, height, channels: gray ? 1 : 3, data: new Uint8Array(buffer) }, gray };
}

async function drawFrame(
  header: Header,
  pixels: PixelData,
  index: number,
  { size, raw = false, detailed = false }: PreviewRequest,
): Promise<Drawing> {
  const { raster, gray } = await paintFrame(header, pixels, index, raw);
  const { width, height } = raster;
  return {
    image: await render(await openRaster(raster), { size, width, height, lossless: detailed }),
    treatment: gray?.isStretched ? "stretched" : undefined,
    samples: gray && detailed ? { bands: 1, range: gray.range } : undefined,
  };
}

function lackOfPicture({ set }: Header): MediaProblem {
  const modality = codeOf(set, "modality");
  const reason = `it holds no picture${modality && ` (modality ${modality})`}`;
  return { kind: "not-an-image", reason };
}

/** The tags are given even where the frame cannot be drawn, and the frames that a cut file has are drawn. */
async function preview(file: MediaFile, request: PreviewRequest): Promise<Drawing> {
  const header = await readHeader(file);
  const { pixels } = header;
  const facts = factsOf(header);
  const index = Math.min(request.page ?? 0, (facts.pages ?? 1) - 1);
  const about = { facts, details: request.detailed ? detailsOf(header, index) : undefined };
  if (!pixels) return { ...about, problem: lackOfPicture(header) };
  const lack = await checkPixels(header, pixels, false).then(() => undefined, problemOf);
  const drawing = await drawFrame(header, pixels, index, request).catch(
    (error: unknown): Drawing => ({ problem: problemOf(error) }),
  );
  return { ...about, ...drawing, problem: lack ?? drawing.problem };
}

/** Every frame must be there. The first and the last are decoded. */
async function verify(file: MediaFile): Promise<Glance | undefined> {
  const header = await readHeader(file);
  const { set, pixels } = header;
  if (!pixels) return undefined;
  await checkPixels(header, pixels, true);
  const { frames } = layoutOf(set);
  if (frames > 1) await readFrame(header, pixels, frames - 1);
  const { raster } = await paintFrame(header, pixels, 0, false);
  // Two series that start alike are no copies.
  return frames > 1 ? undefined : glanceAtRaster(raster);
}

/** Spark knows no DICOM, but reads a file whose preamble makes it a TIFF too. */
async function sparkPixels(file: WholeFile): Promise<Raster> {
  if (!TIFF_START.test(asBuffer(file.bytes).toString("hex", 0, 4)))
    throw new Error(`Spark does not decode it (${DICOM.label})`);
  return tiff.sparkPixels!(file);
}

export const dicom: Kind = {
  type: "dcm",
  name: "DICOM",
  medium: "scan",
  extensions: ["dcm", "dicom"],
  inconclusive: true,
  claim,
  facts: async (file) => factsOf(await readHeader(file)),
  loadDecoder: sharpLibrary,
  preview,
  verify,
  sparkPixels,
};
