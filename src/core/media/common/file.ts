// A file as a kind reads it: through ranges, so that a long video is never loaded whole.
import { formatBytes } from "../../base/words";
import { MOST_IMAGE_BYTES } from "./limits";
import { Undecodable } from "./raster";

export interface MediaFile {
  size: number;
  /** Gives fewer bytes only past the file's end. They must not be changed. Each call may cross a network. */
  read(start: number, end: number): Promise<Uint8Array>;
  /** The same at once, where the file is in memory or on a disk. */
  readNow?(start: number, end: number): Uint8Array;
}

/** For Spark's `image` source, which reads every file whole. */
export interface WholeFile {
  bytes: Uint8Array;
}

export function fileOfBytes(bytes: Uint8Array): MediaFile {
  const readNow = (start: number, end: number): Uint8Array => bytes.subarray(start, end);
  return { size: bytes.length, read: async (start, end) => readNow(start, end), readNow };
}

/** For a decoder that needs all of a file. */
export async function readWhole(file: MediaFile, most = MOST_IMAGE_BYTES): Promise<Uint8Array> {
  if (file.size > most)
    throw new Undecodable(`it is larger than ${formatBytes(most)}`, {
      what: `picture over ${formatBytes(most)}`,
    });
  return file.read(0, file.size);
}
