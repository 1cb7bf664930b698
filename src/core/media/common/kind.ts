// What a module in `media/kinds` says about its kind of file.
import type { Raster, Shape } from "./raster";
import type { Sniffed } from "./sniffed";

export type Medium = "image" | "audio" | "video" | "document" | "text" | "archive" | "table";

/** The file that a kind is asked about. */
export interface MediaFile {
  /** All of it. */
  bytes: Uint8Array;
}

/** What a file's structure says, without decoding it. */
export interface Facts {
  /** The shape that `sparkPixels` would give. Only a sound structure can promise it. */
  sparkShape?: Shape;
}

export interface PreviewRequest {
  /** The longest side, in pixels. */
  size: number;
}

/** Upright, in sRGB, and no larger than asked. The size is the original's, upright. */
export interface PreviewImage {
  bytes: Uint8Array;
  mime: string;
  width: number;
  height: number;
}

export interface MediaProblem {
  kind: "damaged" | "unsupported" | "not-an-image";
  reason: string;
}

export interface Drawing {
  /** Absent if nothing could be drawn. */
  image?: PreviewImage;
  /** With an image, why it is incomplete; without, why there is none. */
  problem?: MediaProblem;
}

/** What a kind is called. */
interface Names {
  /** The `type` that `sniff` gives: file-type's name for it, where it has one. */
  type: string;
  /** file-type's other names for what is one format to a decoder. */
  variants?: string[];
  /** For people. Without it, the type in capitals. */
  name?: string;
  medium: Medium;
  extensions: string[];
  /** Extensions that promise another medium than the kind's own. */
  mediumByExtension?: Record<string, Medium>;
}

/** For `sniff`, where file-type alone would be wrong. `head` is the file's start. */
interface Signature {
  /** Whether file-type is right to name this kind. Without it, it is right unless the file is text. */
  confirm?(head: Uint8Array): boolean;
  /** Finds the kind where file-type found none. `text` is the head, if that is text. */
  recognize?(head: Uint8Array, text: string | undefined): Sniffed | undefined;
}

/** For Check Files, which holds a file's name against its content. */
interface Leniency {
  /** Other types that a file of this name may rightly sniff as. */
  maySniffAs?: string[];
  /** Neither this name nor this content is evidence against a file that is no picture. */
  inconclusive?: boolean;
  /** Other formats look like this one, so a file is verified only if it is named as a picture. */
  hasLookalikes?: boolean;
}

/**
 * All but `facts` run in a decoder process. They throw `Undecodable` for a file that may be good,
 * and any other error for damage.
 */
interface Readers {
  /** Asked of any file, so it answers only for its own signature. */
  facts?(file: MediaFile): Facts | undefined;
  /** Awaited before each of those below, so that a library's failure to load is not blamed on a file. */
  loadDecoder?(): Promise<unknown>;
  preview?(file: MediaFile, request: PreviewRequest): Promise<Drawing>;
  /** Finds damage anywhere in the file. Without it, a small preview serves. */
  verify?(file: MediaFile): Promise<MediaProblem | undefined>;
  /** The pixels of Spark's `image` source, which are those of Java's ImageIO, in Spark's layout. */
  sparkPixels?(file: MediaFile): Promise<Raster>;
}

export interface Kind extends Names, Signature, Leniency, Readers {}
