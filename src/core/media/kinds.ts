// Used by the webview too, so nothing here may depend on Node.

/** For each type of content, as `sniff` names it, the extensions that it goes by. */
const IMAGE_SPELLINGS: Record<string, string[]> = {
  jpg: ["jpg", "jpeg", "jpe", "jfif"],
  png: ["png", "apng"],
  gif: ["gif"],
  bmp: ["bmp", "dib"],
  tif: ["tif", "tiff"],
  webp: ["webp"],
  avif: ["avif", "heif"],
  svg: ["svg"],
  heic: ["heic", "heif"],
};

const OTHER_SPELLINGS: Record<string, string[]> = {
  pdf: ["pdf"],
  wav: ["wav"],
  flac: ["flac"],
  mp3: ["mp3"],
  ogg: ["ogg", "oga", "opus"],
  zip: ["zip"],
  gz: ["gz", "tgz"],
  mp4: ["mp4", "m4a", "m4v", "mov"],
  parquet: ["parquet"],
};

export const SPELLINGS = new Map(Object.entries({ ...IMAGE_SPELLINGS, ...OTHER_SPELLINGS }));
export const IMAGE_EXTENSIONS = new Set(Object.values(IMAGE_SPELLINGS).flat());
export const AUDIO_EXTENSIONS = new Set([
  "wav",
  "flac",
  "mp3",
  "ogg",
  "oga",
  "opus",
  "m4a",
  "aac",
  "aif",
  "aiff",
  "au",
]);

/** The types that we can make a picture of. */
export const DECODABLE = new Set(["jpg", "png", "gif", "bmp", "tif", "webp", "avif", "svg"]);

/** 16,383 pixels square: over twice the largest camera sensors, and an A0 scan at 400 dpi. */
export const MOST_PIXELS = 268_402_689;

export const MOST_IMAGE_BYTES = 1_000_000_000;

/** What the bytes of a file say it is. */
export interface Sniffed {
  /** Its usual extension; "txt" for text and "" if unknown. */
  type: string;
  mime: string;
  /** For people: "PNG image". */
  label: string;
}
