// Loads sharp, which is libvips, on first use, and reads its errors.
import type sharp from "sharp";
import type { Metadata, Sharp, SharpOptions } from "sharp";
import { messageOf } from "../../base/errors";
import { refuseHugeImage, Undecodable } from "./raster";

const LOADER_PREFIX =
  /^(Input buffer has corrupt header:?\s*)?((Vips\w+|\w+load\w*|\w+2vips|vips\w+): )*/;
const UNSUPPORTED =
  /not (configured|implemented|supported)|unsupported (jpeg|compression|colou?r|feature)|memory/i;

let loading: Promise<typeof sharp> | undefined;

/** Native sharp is twice as fast, but its GLib collides with Electron's, and the VSIX does not carry it. */
async function loadSharp(): Promise<typeof sharp> {
  const wasmOnly = process.versions.electron !== undefined || process.env.BINARYFILE_WASM === "1";
  const native = wasmOnly ? undefined : await import("sharp").catch(() => undefined);
  const { default: loaded } = native ?? (await import("sharp-wasm"));
  // Each decoder process takes one core, and never sees a picture twice.
  loaded.concurrency(1);
  loaded.cache(false);
  return loaded;
}

export function sharpLibrary(): Promise<typeof sharp> {
  loading ??= loadSharp();
  return loading;
}

export async function openImage(bytes: Uint8Array, options: SharpOptions): Promise<Sharp> {
  const open = await sharpLibrary();
  return open(bytes, { limitInputPixels: false, ...options });
}

/** Reads the header alone, and refuses a picture past the pixel limit. */
export async function checkedMetadata(bytes: Uint8Array, page = 0): Promise<Metadata> {
  const image = await openImage(bytes, { failOn: "none", page });
  const metadata = await image.metadata();
  refuseHugeImage(metadata.width, metadata.height);
  return metadata;
}

/** libvips' first line, without the name of its loader. */
export function decoderMessage(error: unknown): string {
  const [line] = messageOf(error).split("\n");
  return line.replace(LOADER_PREFIX, "").trim() || "its header is damaged";
}

/** Whether the failure is ours, and the file may well be good. */
export function isUnsupported(error: unknown): boolean {
  return error instanceof Undecodable || UNSUPPORTED.test(decoderMessage(error));
}
