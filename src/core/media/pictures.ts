// Has a file's kind draw it, verify it or read its facts. This runs in a decoder process.
import { photoDetails } from "./common/exif";
import { readWhole, type MediaFile } from "./common/file";
import type { Verdict } from "./common/glance";
import type { Kind } from "./common/kind";
import { LibraryFailure, needLibrary } from "./common/libraries";
import type { Drawing, Facts, MediaProblem, PreviewImage, PreviewRequest } from "./common/preview";
import { Refused, Undecodable } from "./common/raster";
import { signatureOf } from "./common/signature";
import type { Sniffed } from "./common/sniffed";
import { decoderMessage, isUnsupported } from "./common/vips";
import { kindOfType } from "./kinds";
import { sniff, SNIFF_BYTES } from "./sniff";

export interface Picture extends Drawing {
  /** What the file is. */
  sniffed: Sniffed;
}

export interface Examination {
  problem?: MediaProblem;
  /** With an unsupported file: what to call it, where its type does not say enough. */
  unjudged?: string;
  /** Why other tools stop at a file that is not damaged. */
  refusal?: string;
  /** Why no file of this kind can be examined. */
  libraryFailure?: string;
  /** Of a sound picture that is not blank. */
  signature?: Int8Array;
}

/** A larger file is not read a second time for the sake of a shortcut. */
const MOST_PLAIN_BYTES = 64 << 20;

function toProblem(error: unknown): MediaProblem {
  return { kind: isUnsupported(error) ? "unsupported" : "damaged", reason: decoderMessage(error) };
}

export function cannotDraw({ mime, label }: Sniffed): MediaProblem {
  if (mime.startsWith("image/"))
    return { kind: "unsupported", reason: `${label}s cannot be decoded here` };
  return { kind: "not-an-image", reason: `it is not an image (${label})` };
}

/** Adds what the headers say. A fault in them leaves the drawing as it is. */
async function withDetails(drawing: Drawing, kind: Kind, file: MediaFile): Promise<Drawing> {
  const facts = drawing.facts ?? (await kind.facts?.(file).catch(() => undefined));
  const exif = await kind.exif?.(file).catch(() => undefined);
  const ofPhoto = exif ? await photoDetails(exif) : [];
  return { ...drawing, facts, details: [...ofPhoto, ...(drawing.details ?? [])] };
}

async function drawPlain(
  file: MediaFile,
  kind: Kind,
  { size }: PreviewRequest,
): Promise<PreviewImage | undefined> {
  if (!kind.drawPlain || file.size > MOST_PLAIN_BYTES) return undefined;
  return kind.drawPlain({ bytes: await readWhole(file) }, size);
}

export async function drawPicture(file: MediaFile, request: PreviewRequest): Promise<Picture> {
  const sniffed = await sniff(await file.read(0, SNIFF_BYTES));
  const kind = kindOfType(sniffed.type);
  if (!kind?.preview) return { sniffed, problem: cannotDraw(sniffed) };
  const image = await drawPlain(file, kind, request);
  if (!image) await kind.loadDecoder?.();
  try {
    const drawing: Drawing = image ? { image } : await kind.preview(file, request);
    // A text where a picture is expected is still a broken picture.
    if (drawing.lines !== undefined) return { sniffed, ...drawing, problem: cannotDraw(sniffed) };
    return { sniffed, ...(request.detailed ? await withDetails(drawing, kind, file) : drawing) };
  } catch (error) {
    return { sniffed, problem: toProblem(error) };
  }
}

async function verify(file: MediaFile, kind: Kind): Promise<Verdict> {
  const isSmall = file.size <= MOST_PLAIN_BYTES;
  const glance = isSmall && (await kind.verifyPlain?.({ bytes: await readWhole(file) }));
  if (glance) return glance;
  if (kind.loadDecoder) await needLibrary(kind.loadDecoder());
  return kind.verify?.(file);
}

/** `type` is what `sniff` said of the file. */
export async function examineFile(file: MediaFile, type: string): Promise<Examination> {
  const kind = kindOfType(type);
  try {
    const verdict = kind && (await verify(file, kind));
    if (verdict && "gray" in verdict) return { signature: signatureOf(verdict.gray) };
    return { problem: verdict };
  } catch (error) {
    if (error instanceof LibraryFailure) return { libraryFailure: error.reason };
    if (error instanceof Refused) return { refusal: error.message };
    const unjudged = error instanceof Undecodable ? error.what : undefined;
    return { problem: toProblem(error), unjudged };
  }
}

/** Of a file whose headers cannot be read, only the type. Of an unknown one, nothing. */
export async function readFacts(file: MediaFile): Promise<Facts> {
  const { type, mime } = await sniff(await file.read(0, SNIFF_BYTES));
  if (!type) return {};
  const facts = await kindOfType(type)
    ?.facts?.(file)
    .catch(() => undefined);
  return { ...facts, type: facts?.type ?? mime };
}
