// Has a file's kind draw or verify it. This runs in a decoder process.
import { VERIFYING_SIZE } from "./common/drawing";
import type { Drawing, MediaProblem, PreviewRequest } from "./common/kind";
import type { Sniffed } from "./common/sniffed";
import { decoderMessage, isUnsupported } from "./common/vips";
import { kindOfType } from "./kinds";
import { sniff } from "./sniff";

export interface Picture extends Drawing {
  /** What the file is. */
  sniffed: Sniffed;
}

function toProblem(error: unknown): MediaProblem {
  return { kind: isUnsupported(error) ? "unsupported" : "damaged", reason: decoderMessage(error) };
}

export function cannotDraw({ mime, label }: Sniffed): MediaProblem {
  if (mime.startsWith("image/"))
    return { kind: "unsupported", reason: `${label}s cannot be decoded here` };
  return { kind: "not-an-image", reason: `it is not an image (${label})` };
}

export async function drawPicture(bytes: Uint8Array, request: PreviewRequest): Promise<Picture> {
  const sniffed = await sniff(bytes);
  const kind = kindOfType(sniffed.type);
  if (!kind?.preview) return { sniffed, problem: cannotDraw(sniffed) };
  await kind.loadDecoder?.();
  try {
    return { sniffed, ...(await kind.preview({ bytes }, request)) };
  } catch (error) {
    return { sniffed, problem: toProblem(error) };
  }
}

/** What is wrong with a file, if anything. `type` is what `sniff` said of it. */
export async function verifyFile(
  bytes: Uint8Array,
  type: string,
): Promise<MediaProblem | undefined> {
  const kind = kindOfType(type);
  await kind?.loadDecoder?.();
  try {
    if (kind?.verify) return await kind.verify({ bytes });
    const drawing = await kind?.preview?.({ bytes }, { size: VERIFYING_SIZE });
    return drawing?.problem;
  } catch (error) {
    return toProblem(error);
  }
}
