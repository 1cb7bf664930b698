import { asBuffer } from "../common/bytes";
import { render } from "../common/drawing";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Drawing, MediaProblem, PreviewImage, PreviewRequest } from "../common/preview";
import { Undecodable, type Raster } from "../common/raster";
import type { Sniffed } from "../common/sniffed";
import { openImage, sharpLibrary } from "../common/vips";
import { detailsOf } from "./pdf/details";
import { isCut } from "./pdf/ending";
import { drawPage, type DrawnPage } from "./pdf/page";
import { pdfiumLibrary, withDocument, withMemory, type OpenDocument } from "./pdf/pdfium";

/** Readers look this far for the header. */
const MOST_LEADING_BYTES = 1024;
const HEADER_AND_OBJECT = /%PDF-\d\.\d[^]*?[\r\n]\d+ \d+ obj/;
/** A page has no pixels of its own. Its size is given at 144 to the inch. */
const PIXELS_IN_POINT = 2;
const MOST_VERIFIED_PAGES = 10_000;
/** FS_SIZEF: two floats. */
const SIZE_BYTES = 8;
/** A prime, so that the sample does not keep to a few columns. */
const SAMPLE_STEP = 101;
const CUT: MediaProblem = { kind: "damaged", reason: "it is cut short" };

/** A PDF with something before its header. A text that only quotes one stays a text. */
function recognize(head: Uint8Array, text: string | undefined): Sniffed | undefined {
  if (text !== undefined && !text.trimStart().startsWith("%PDF-")) return undefined;
  const start = asBuffer(head).indexOf("%PDF-");
  if (start < 0 || start > MOST_LEADING_BYTES) return undefined;
  if (!HEADER_AND_OBJECT.test(asBuffer(head).toString("latin1", start))) return undefined;
  return { type: "pdf", mime: "application/pdf", label: "PDF file" };
}

/** Print on white paper is smaller and sharper as PNG. A scan or a photograph is not. */
function isMostlyWhite({ data }: Raster): boolean {
  let balance = 0;
  for (let at = 0; at < data.length; at += 4 * SAMPLE_STEP) {
    balance += (data[at] & data[at + 1] & data[at + 2]) === 255 ? 1 : -2;
  }
  return balance > 0;
}

async function encode({ raster, size }: DrawnPage, side: number): Promise<PreviewImage> {
  const { data, width, height } = raster;
  const image = await openImage(data, { raw: { width, height, channels: 4 } });
  return render(image.removeAlpha(), {
    size: side,
    width: Math.ceil(size.width * PIXELS_IN_POINT),
    height: Math.ceil(size.height * PIXELS_IN_POINT),
    lossless: isMostlyWhite(raster),
  });
}

async function draw(file: MediaFile, request: PreviewRequest): Promise<Drawing> {
  const { page, pages, details } = await withDocument(file, (document) => {
    const page = drawPage(document, request);
    const details = request.detailed ? detailsOf(document, page.size) : undefined;
    return { page, pages: document.pages, details };
  });
  return { image: await encode(page, request.size), facts: { pages }, text: page.text, details };
}

/** Of a cut file, it draws what there is. */
async function preview(file: MediaFile, request: PreviewRequest): Promise<Drawing> {
  if (!(await isCut(file))) return draw(file, request);
  const drawing = await draw(file, request).catch(() => undefined);
  return { ...drawing, problem: CUT };
}

function findMissingPage({ library, handle, pages }: OpenDocument): MediaProblem | undefined {
  if (!pages) throw new Undecodable("it has no pages");
  return withMemory(library, SIZE_BYTES, (size) => {
    for (let index = 0; index < Math.min(pages, MOST_VERIFIED_PAGES); index++) {
      if (!library.FPDF_GetPageSizeByIndexF(handle, index, size))
        return { kind: "damaged", reason: `page ${index + 1} is missing` };
    }
    return undefined;
  });
}

async function verify(file: MediaFile): Promise<MediaProblem | undefined> {
  const head = asBuffer(await file.read(0, 2 * MOST_LEADING_BYTES));
  if (!head.includes("%PDF-")) throw new Error("it does not start like a PDF");
  return (await isCut(file)) ? CUT : withDocument(file, findMissingPage);
}

export const pdf: Kind = {
  type: "pdf",
  medium: "document",
  extensions: ["pdf"],
  confirm: () => true,
  recognize,
  maySniffAs: ["txt"],
  facts: (file) => withDocument(file, ({ pages }) => ({ pages })),
  loadDecoder: () => Promise.all([pdfiumLibrary(), sharpLibrary()]),
  preview,
  verify,
};
