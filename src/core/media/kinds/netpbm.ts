// PBM, PGM and PPM. They are not drawn, but their header gives their length.
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { MediaProblem } from "../common/preview";
import { Undecodable } from "../common/raster";
import type { Sniffed } from "../common/sniffed";
import { asBuffer } from "../common/bytes";
import { asProblem, missingBytes } from "../recordings/damage";
import { readAt } from "../recordings/reading";

const NUMBER = String.raw`(?:\s|#[^\r\n]*[\r\n])+(\d+)`;
const BITMAP = new RegExp(`^P(4)${NUMBER}${NUMBER}\\s`);
const GRAY_OR_COLOUR = new RegExp(`^P([56])${NUMBER}${NUMBER}${NUMBER}\\s`);
const MOST_HEADER_BYTES = 1 << 16;
const NAMES: Record<string, string> = { 4: "PBM", 5: "PGM", 6: "PPM" };

function headerOf(head: Uint8Array): RegExpExecArray | null {
  const text = asBuffer(head).toString("latin1");
  return BITMAP.exec(text) ?? GRAY_OR_COLOUR.exec(text);
}

function recognize(head: Uint8Array): Sniffed | undefined {
  const header = headerOf(head);
  if (!header) return undefined;
  return { type: "pnm", mime: "image/x-portable-anymap", label: `${NAMES[header[1]]} image` };
}

async function verify(file: MediaFile): Promise<MediaProblem | undefined> {
  const head = await readAt(file, 0, MOST_HEADER_BYTES);
  if (/^P[123]\s/.test(head.toString("latin1", 0, 3)))
    throw new Undecodable("its pixels are text", { what: "PBM, PGM or PPM image in text" });
  const header = headerOf(head);
  if (!header) throw new Error("it does not start like a PBM, PGM or PPM image");
  const [form, width, height, greatest] = header.slice(1).map(Number);
  const pixelBytes = (form === 6 ? 3 : 1) * (greatest > 255 ? 2 : 1);
  const rowBytes = form === 4 ? Math.ceil(width / 8) : width * pixelBytes;
  return asProblem(missingBytes(file.size, header[0].length + rowBytes * height));
}

export const netpbm: Kind = {
  type: "pnm",
  medium: "scan",
  extensions: ["pnm", "pbm", "pgm", "ppm"],
  maySniffAs: ["txt"],
  recognize,
  verify,
};
