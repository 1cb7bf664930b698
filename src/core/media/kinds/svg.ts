import { render } from "../common/drawing";
import { readWhole, type MediaFile } from "../common/file";
import { glanceAt } from "../common/glance";
import type { Kind } from "../common/kind";
import type { Drawing, Facts, PreviewRequest } from "../common/preview";
import { Undecodable } from "../common/raster";
import type { Sniffed } from "../common/sniffed";
import { decodeText, rootTagOf } from "../common/text";
import { openImage, sharpLibrary } from "../common/vips";

const ENTITY_WITH_MARKUP = /<!ENTITY\s+[^\s"']+\s+("[^"]*(<|&#)|'[^']*(<|&#))/;
const XML_DECLARATION = /^<\?xml[^>]*>/;
const OUTSIDE_REFERENCE = /href\s*=\s*("(?!#|data:)[^"]*"|'(?!#|data:)[^']*')/g;

function recognize(_head: Uint8Array, text = ""): Sniffed | undefined {
  if (!["svg", "svg:svg"].includes(rootTagOf(text))) return undefined;
  return { type: "svg", mime: "image/svg+xml", label: "SVG image" };
}

/** Empties every reference to something outside the file, so that drawing it reads nothing else. */
function selfContained(bytes: Uint8Array): Uint8Array {
  const text = decodeText(bytes) ?? "";
  if (ENTITY_WITH_MARKUP.test(text)) throw new Undecodable("its XML entities hold markup");
  return Buffer.from(text.replace(XML_DECLARATION, "").replace(OUTSIDE_REFERENCE, 'href=""'));
}

async function facts(file: MediaFile): Promise<Facts> {
  const image = await openImage(selfContained(await readWhole(file)), {});
  const { width, height } = await image.metadata();
  return { width, height };
}

async function preview(file: MediaFile, { size }: PreviewRequest): Promise<Drawing> {
  const image = await openImage(selfContained(await readWhole(file)), {});
  const { width, height } = await image.metadata();
  return { image: await render(image, { size, width, height, lossless: true, enlarge: true }) };
}

export const svg: Kind = {
  type: "svg",
  name: "SVG",
  medium: "image",
  extensions: ["svg"],
  // Its first tag may lie past the head, and it may be compressed.
  maySniffAs: ["txt", "gz"],
  recognize,
  facts,
  loadDecoder: sharpLibrary,
  preview,
  verify: async (file) => glanceAt(await openImage(selfContained(await readWhole(file)), {})),
};
