// The table of every kind of file. The command line and the extension import it as they start,
// so a kind imports no decoding library until `loadDecoder` is called.
import type { Kind, Medium } from "../common/kind";
import { aac } from "./aac";
import { aiff } from "./aiff";
import { gzip } from "./archives/gzip";
import { tar } from "./archives/tar";
import { zip } from "./archives/zip";
import { au } from "./au";
import { avi } from "./avi";
import { avif } from "./avif";
import { bmp } from "./bmp";
import { dicom } from "./dicom";
import { flac } from "./flac";
import { gif } from "./gif";
import { heic } from "./heic";
import { jpeg } from "./jpeg";
import { jpeg2000 } from "./jpeg2000";
import { KNOWN_BY_NAME } from "./knownByName";
import { mkv, webm } from "./matroska";
import { mp3 } from "./mp3";
import { mp4 } from "./mp4";
import { netpbm } from "./netpbm";
import { npy } from "./npy";
import { ogg } from "./ogg";
import { parquet } from "./parquet";
import { pdf } from "./pdf";
import { png } from "./png";
import { svg } from "./svg";
import { html, plainText } from "./text";
import { tiff } from "./tiff";
import { wav } from "./wav";
import { webp } from "./webp";

/** Where two kinds recognize a file, or share an extension, the first has it. */
export const KINDS: readonly Kind[] = [
  jpeg,
  png,
  gif,
  bmp,
  tiff,
  webp,
  avif,
  svg,
  heic,
  dicom,
  pdf,
  wav,
  flac,
  mp3,
  ogg,
  aac,
  aiff,
  au,
  mp4,
  webm,
  mkv,
  avi,
  jpeg2000,
  netpbm,
  zip,
  gzip,
  tar,
  parquet,
  npy,
  ...KNOWN_BY_NAME,
  html,
  // Last, because it recognizes any text.
  plainText,
];

/** By the type that `sniff` or file-type gives. */
export function kindOfType(type: string): Kind | undefined {
  return KINDS.find((kind) => kind.type === type || kind.variants?.includes(type));
}

export function kindOfExtension(extension: string): Kind | undefined {
  return KINDS.find((kind) => kind.extensions.includes(extension));
}

function extensionsOf(wanted: Medium): Set<string> {
  const extensions = KINDS.flatMap(({ extensions, medium, mediumByExtension }) =>
    extensions.filter((extension) => (mediumByExtension?.[extension] ?? medium) === wanted),
  );
  return new Set(extensions);
}

export const IMAGE_EXTENSIONS = extensionsOf("image");
export const AUDIO_EXTENSIONS = extensionsOf("audio");

/** The names of files that may have a preview. */
export const PREVIEWED_EXTENSIONS = new Set(
  KINDS.flatMap(({ preview, extensions }) => (preview ? extensions : [])),
);

/** The types that have a preview. */
export const DECODABLE = new Set(KINDS.filter((kind) => kind.preview).map((kind) => kind.type));
