// Loads PDFium, and opens a document in it. This build has no JavaScript engine, and sees no disk or network.
import type { WrappedPdfiumModule } from "@embedpdf/pdfium";
import type { MediaFile } from "../../common/file";
import { Undecodable } from "../../common/raster";
import { isTrap, MOST_KEPT_MEMORY, readWasm } from "../../common/wasm";
import { withReader, type Reader } from "./reader";

/** Emscripten's side of the module. */
interface Runtime {
  /** Replaced whenever the memory grows. */
  HEAPU8: Uint8Array;
  wasmExports: { malloc(size: number): number; free(address: number): void };
  addFunction(callback: (...args: number[]) => number, signature: string): number;
  removeFunction(address: number): void;
}

export type Pdfium = Omit<WrappedPdfiumModule, "pdfium"> & { pdfium: Runtime };

export interface OpenDocument {
  library: Pdfium;
  handle: number;
  pages: number;
}

const PASSWORD_ERROR = 4;
const SECURITY_ERROR = 5;
/** FPDF_FILEACCESS: the length, the function that reads, and its parameter. */
const FILE_ACCESS_BYTES = 12;
/** PDFium takes a file's length as 32 bits, and its offsets reach us with a sign. */
const MOST_BYTES = 2_000_000_000;

let loading: Promise<Pdfium> | undefined;

async function load(): Promise<Pdfium> {
  const [{ init }, wasmBinary] = await Promise.all([
    import("@embedpdf/pdfium"),
    readWasm("pdfium.wasm"),
  ]);
  const library = (await init({ wasmBinary })) as unknown as Pdfium;
  library.PDFiumExt_Init();
  return library;
}

export function pdfiumLibrary(): Promise<Pdfium> {
  loading ??= load();
  return loading;
}

export function withMemory<Result>(
  { pdfium }: Pdfium,
  size: number,
  use: (address: number) => Result,
): Result {
  const address = pdfium.wasmExports.malloc(size) >>> 0;
  if (!address) throw new Undecodable("there is not enough memory to draw it");
  try {
    return use(address);
  } finally {
    pdfium.wasmExports.free(address);
  }
}

function errorOfOpening(code: number): Error {
  if (code === PASSWORD_ERROR)
    return new Undecodable("it needs a password", { what: "PDF with a password" });
  if (code === SECURITY_ERROR)
    return new Undecodable("it is encrypted for a certificate or a rights server");
  return new Error("its pages cannot be found");
}

function openAndUse<Result>(
  library: Pdfium,
  reader: Reader,
  use: (document: OpenDocument) => Result,
): Result {
  const { pdfium } = library;
  const getBlock = pdfium.addFunction((_parameter, start, target, length) => {
    const bytes = reader.read(start, start + length);
    if (bytes) pdfium.HEAPU8.set(bytes, target >>> 0);
    return bytes ? 1 : 0;
  }, "iiiii");
  try {
    return withMemory(library, FILE_ACCESS_BYTES, (access) => {
      new Uint32Array(pdfium.HEAPU8.buffer, access, 3).set([reader.size, getBlock, 0]);
      const handle = library.FPDF_LoadCustomDocument(access, "");
      if (!handle) throw errorOfOpening(library.FPDF_GetLastError());
      try {
        return use({ library, handle, pages: library.FPDF_GetPageCount(handle) });
      } finally {
        library.FPDF_CloseDocument(handle);
      }
    });
  } finally {
    pdfium.removeFunction(getBlock);
  }
}

/** `use` may be called more than once, and must keep nothing of the document. */
export async function withDocument<Result>(
  file: MediaFile,
  use: (document: OpenDocument) => Result,
): Promise<Result> {
  if (file.size > MOST_BYTES) throw new Undecodable("it is larger than 2 GB");
  return withReader(file, async (reader) => {
    const library = await pdfiumLibrary();
    try {
      return openAndUse(library, reader, use);
    } catch (error) {
      if (!isTrap(error)) throw error;
      loading = undefined;
      throw new Undecodable("the PDF decoder failed on it");
    } finally {
      if (library.pdfium.HEAPU8.length > MOST_KEPT_MEMORY) loading = undefined;
    }
  });
}
