// The kinds that we can name but not read. One that gains a reader moves to a module of its own.
import type { Kind } from "../common/kind";

/** The signature is long enough to stand even where the file reads as text. */
const evenIfText = (): boolean => true;

export const KNOWN_BY_NAME: Kind[] = [
  { type: "rtf", medium: "document", extensions: ["rtf"], confirm: evenIfText, inconclusive: true },
  { type: "ps", medium: "document", extensions: ["ps"], confirm: evenIfText, inconclusive: true },
  { type: "eps", medium: "document", extensions: ["eps"], confirm: evenIfText, inconclusive: true },
  { type: "wav", medium: "audio", extensions: ["wav"] },
  { type: "flac", medium: "audio", extensions: ["flac"] },
  { type: "mp3", medium: "audio", extensions: ["mp3"] },
  {
    type: "ogg",
    variants: ["opus", "oga", "ogx"],
    medium: "audio",
    extensions: ["ogg", "oga", "opus"],
  },
  { type: "aac", medium: "audio", extensions: ["aac"], inconclusive: true },
  { type: "aif", medium: "audio", extensions: ["aif", "aiff"], inconclusive: true },
  { type: "au", medium: "audio", extensions: ["au"], inconclusive: true },
  {
    type: "mp4",
    variants: ["m4a", "m4v", "mov"],
    medium: "video",
    extensions: ["mp4", "m4a", "m4v", "mov"],
    mediumByExtension: { m4a: "audio" },
  },
  { type: "zip", medium: "archive", extensions: ["zip"] },
  { type: "gz", medium: "archive", extensions: ["gz", "tgz"] },
  { type: "parquet", medium: "table", extensions: ["parquet"] },
];
