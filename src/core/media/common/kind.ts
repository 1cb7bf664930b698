// What a module in `media/kinds` says about its kind of file.
import type { MediaFile, WholeFile } from "./file";
import type { Glance, Verdict } from "./glance";
import type { Drawing, Facts, PreviewImage, PreviewRequest } from "./preview";
import type { Raster, Shape } from "./raster";
import type { Sniffed } from "./sniffed";

/** Only an `image` is a picture to Spark's annotation and to other tools. A `scan` is one to us alone. */
export type Medium =
  "image" | "scan" | "audio" | "video" | "document" | "text" | "archive" | "table";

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
  /** Asked before file-type, for a signature that leaves no doubt. */
  claim?(head: Uint8Array): Sniffed | undefined;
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
  /** Whether a sound file of this size can be all zeros. */
  mayBeZeros?(size: number): boolean;
  /** Other formats look like this one, so a file is verified only if it is named as a picture. */
  hasLookalikes?: boolean;
}

/**
 * All but `sparkShape` run in a decoder process. They throw `Undecodable` for a file that may be good,
 * and any other error for damage.
 */
interface Readers {
  /** From the headers alone. It loads whatever library it needs, as most need none. */
  facts?(file: MediaFile): Promise<Facts>;
  /** A photograph's EXIF block, for its camera and date. */
  exif?(file: MediaFile): Promise<Uint8Array | undefined>;
  /** The shape that `sparkPixels` would give, where the structure promises it. Asked of any file. */
  sparkShape?(file: WholeFile): Shape | undefined;
  /** Awaited before each of those below, so that a library's failure to load is not blamed on a file. */
  loadDecoder?(): Promise<unknown>;
  preview?(file: MediaFile, request: PreviewRequest): Promise<Drawing>;
  /** Finds damage anywhere in the file. The decode that shows a picture sound also gives its glance. */
  verify?(file: MediaFile): Promise<Verdict>;
  /** The pixels of Spark's `image` source, which are those of Java's ImageIO, in Spark's layout. */
  sparkPixels?(file: WholeFile): Promise<Raster>;
}

/**
 * Quicker readers for a kind's plain, sound files, asked first. They give undefined for any other file,
 * need no `loadDecoder`, and cannot crash, so a thread may run them.
 */
interface Shortcuts {
  drawPlain?(file: WholeFile, size: number): Promise<PreviewImage | undefined>;
  verifyPlain?(file: WholeFile): Promise<Glance | undefined>;
  /** For a kind that has `claim`. */
  plainSparkPixels?(file: WholeFile): Promise<Raster | undefined>;
}

export interface Kind extends Names, Signature, Leniency, Readers, Shortcuts {}
