// The names that `datasets` takes for each of its features. It decodes far more than we do.
import { AUDIO_EXTENSIONS, IMAGE_EXTENSIONS } from "../../media/kinds";

export const MEDIA = ["image", "audio", "video", "pdf"] as const;
export type Media = (typeof MEDIA)[number];

interface MediaNames {
  feature: string;
  /** Ends "it is not …". */
  noun: string;
  /** Starts a `mimeType` that declares it. */
  mimeType: string;
  extensions: Set<string>;
}

const words = (text: string): string[] => text.trim().split(/\s+/);

const PICTURES = words(`
  apng blp bmp bufr bw cur dcx dds dib emf eps fit fits flc fli ftc ftu gbr gif grib icb icns ico iim
  im j2c j2k jfif jp2 jpc jpe jpeg jpf jpg jpx mpeg mpg msp pbm pcd pcx pgm png pnm ppm ps psd pxr
  ras rgb rgba sgi tga tif tiff vda vst webp wmf xbm xpm`);

const SOUNDS = words(`
  aiff au avr caf flac htk ircam mat4 mat5 mp3 mpc2k nist ogg opus paf pvf raw rf64 sd2 sds svx voc
  w64 wav wavex wma wve xi`);

/** `audiofolder` takes these for their sound. */
const FILMS = words("3g2 3gp asf avi f4v flv m4v mkv mov mp4 mpg mxf nut ogm webm wmv");

export const MEDIA_NAMES: Record<Media, MediaNames> = {
  image: {
    feature: "Image",
    noun: "an image",
    mimeType: "image/",
    extensions: new Set([...IMAGE_EXTENSIONS, ...PICTURES]),
  },
  audio: {
    feature: "Audio",
    noun: "audio",
    mimeType: "audio/",
    extensions: new Set([...AUDIO_EXTENSIONS, ...SOUNDS, ...FILMS]),
  },
  video: {
    feature: "Video",
    noun: "a video",
    mimeType: "video/",
    extensions: new Set([...FILMS, "mpeg", "ogv"]),
  },
  pdf: { feature: "Pdf", noun: "a PDF", mimeType: "application/pdf", extensions: new Set(["pdf"]) },
};
