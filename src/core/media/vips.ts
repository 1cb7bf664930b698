import type sharp from "sharp";
import type { Metadata, Sharp, SharpOptions } from "sharp";
import { messageOf } from "../base/errors";
import { refuseHugeImage } from "./raster";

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

/** Failing to load the library is no fault of the picture, so decoders call this before they start. */
export function sharpLibrary(): Promise<typeof sharp> {
  return (loading ??= loadSharp());
}

export async function openImage(bytes: Uint8Array, options: SharpOptions): Promise<Sharp> {
  return (await sharpLibrary())(bytes, { limitInputPixels: false, ...options });
}

/** Reads the header alone, and refuses a picture past the pixel limit. */
export async function checkedMetadata(bytes: Uint8Array): Promise<Metadata> {
  const metadata = await (await openImage(bytes, { failOn: "none" })).metadata();
  refuseHugeImage(metadata.width, metadata.height);
  return metadata;
}

/** libvips' first line, without the name of its loader. */
export function decoderMessage(error: unknown): string {
  const line = messageOf(error).split("\n")[0];
  return (
    line
      .replace(
        /^(Input buffer has corrupt header:?\s*)?((Vips\w+|\w+load\w*|\w+2vips|vips\w+): )*/,
        "",
      )
      .trim() || "its header is damaged"
  );
}
