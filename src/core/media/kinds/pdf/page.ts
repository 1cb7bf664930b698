// Draws one page, and reads its text.
import { asBuffer } from "../../common/bytes";
import type { PreviewRequest } from "../../common/preview";
import { Undecodable, type Raster } from "../../common/raster";
import { withMemory, type OpenDocument, type Pdfium } from "./pdfium";

/** In points, upright. */
export interface PageSize {
  width: number;
  height: number;
}

export interface DrawnPage {
  size: PageSize;
  /** RGB and a fourth byte that means nothing. */
  raster: Raster;
  text?: string;
}

const MOST_SIDE = 4096;
/** No line is drawn thinner than a pixel, so a smaller page is drawn twice as large, to be reduced. */
const LEAST_CLEAR_SIDE = 400;
const MOST_CHARACTERS = 200_000;
const WHITE = 0xffffffff;
const WITH_ANNOTATIONS = 0x01;
const RED_FIRST = 0x10;
/** PDFium's mark for a hyphen at which a word was broken between lines. */
const LINE_HYPHEN = /\ufffe/g;

/** Form fields are drawn only through a form environment. */
function withForm<Result>(
  { library, handle }: OpenDocument,
  page: number,
  use: (form: number) => Result,
): Result {
  const info = library.PDFiumExt_OpenFormFillInfo();
  const form = library.PDFiumExt_InitFormFillEnvironment(handle, info);
  library.FORM_OnAfterLoadPage(page, form);
  try {
    return use(form);
  } finally {
    library.FORM_OnBeforeClosePage(page, form);
    library.PDFiumExt_ExitFormFillEnvironment(form);
    library.PDFiumExt_CloseFormFillInfo(info);
  }
}

function rasterOf(document: OpenDocument, page: number, size: PageSize, side: number): Raster {
  const { library } = document;
  const scale = Math.min(side, MOST_SIDE) / Math.max(size.width, size.height);
  const width = Math.max(1, Math.round(size.width * scale));
  const height = Math.max(1, Math.round(size.height * scale));
  const bitmap = library.FPDFBitmap_Create(width, height, 0);
  if (!bitmap) throw new Undecodable("there is not enough memory to draw it");
  try {
    const flags = WITH_ANNOTATIONS | RED_FIRST;
    library.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
    withForm(document, page, (form) => {
      library.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, flags);
      library.FPDF_FFLDraw(form, bitmap, page, 0, 0, width, height, 0, flags);
    });
    const start = library.FPDFBitmap_GetBuffer(bitmap) >>> 0;
    const data = library.pdfium.HEAPU8.slice(start, start + width * height * 4);
    return { width, height, channels: 4, data };
  } finally {
    library.FPDFBitmap_Destroy(bitmap);
  }
}

function textOf(library: Pdfium, page: number): string {
  const textPage = library.FPDFText_LoadPage(page);
  if (!textPage) return "";
  try {
    const count = Math.min(library.FPDFText_CountChars(textPage), MOST_CHARACTERS);
    if (count <= 0) return "";
    return withMemory(library, (count + 1) * 2, (address) => {
      // The count that comes back includes a closing zero.
      const length = library.FPDFText_GetText(textPage, 0, count, address) - 1;
      const text = asBuffer(library.pdfium.HEAPU8).toString(
        "utf16le",
        address,
        address + length * 2,
      );
      return text.replaceAll("\r\n", "\n").replace(LINE_HYPHEN, "-\n");
    });
  } finally {
    library.FPDFText_ClosePage(textPage);
  }
}

/** A page past the last gives the last. */
export function drawPage(document: OpenDocument, request: PreviewRequest): DrawnPage {
  const { library, handle, pages } = document;
  if (!pages) throw new Undecodable("it has no pages");
  const index = Math.min(request.page ?? 0, pages - 1);
  const page = library.FPDF_LoadPage(handle, index);
  if (!page) throw new Error(`page ${index + 1} is missing`);
  try {
    const size = {
      width: library.FPDF_GetPageWidthF(page),
      height: library.FPDF_GetPageHeightF(page),
    };
    const side = request.size < LEAST_CLEAR_SIDE ? request.size * 2 : request.size;
    const raster = rasterOf(document, page, size, side);
    return { size, raster, text: request.detailed ? textOf(library, page) : undefined };
  } finally {
    library.FPDF_ClosePage(page);
  }
}
