// What a kind shows of a file. Used by the webview too, so nothing here may depend on Node.

/** What a file's headers say. These are the fields of `_media`. */
export interface Facts {
  /** A MIME type, where the headers know better than the first bytes. */
  type?: string;
  /** Upright, in pixels. */
  width?: number;
  height?: number;
  /** A picture's bands, with its alpha, or a recording's channels. */
  channels?: number;
  /** In seconds. */
  duration?: number;
  sampleRate?: number;
  /** Of a document or a TIFF, or the frames of a DICOM file. */
  pages?: number;
}

export interface PreviewRequest {
  /** The longest side, in pixels. */
  size: number;
  /** For the detail pane: also asks for `details`, `text` and `samples`. */
  detailed?: boolean;
  /** The page or frame, from 0. */
  page?: number;
  /** One band alone, from 0. */
  band?: number;
  /** The values as they are, not stretched or coloured. */
  raw?: boolean;
}

/** Upright, in sRGB or with its profile, and no larger than asked. The size is the original's, upright. */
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

export interface MaskValue {
  value: number;
  /** Of all pixels, from 0 to 1. */
  share: number;
  /** As in CSS: `#1f77b4`. */
  colour: string;
}

/** The numbers behind a picture that is not shown as it is stored. */
export interface Samples {
  /** More than one lets the user choose a `band`. */
  bands: number;
  /** The least and greatest value. */
  range?: [number, number];
  values?: MaskValue[];
}

/** One frame of a video, still encoded: the browser has the codecs. */
export interface KeyFrame {
  /** Its packet and, if it is blank, some that follow. The last picture is the one to show. */
  bytes: Uint8Array;
  /** The timestamps are in seconds. */
  packets: { length: number; timestamp: number }[];
  /** For people: "H.264". */
  codecName: string;
  /** As WebCodecs takes it. */
  config: { codec: string; codedWidth?: number; codedHeight?: number; description?: Uint8Array };
  /** Clockwise, in degrees. */
  rotation: number;
  /** Left to right, after the rotation. */
  mirrored: boolean;
  /** As it is shown: upright, and with square pixels. */
  width: number;
  height: number;
}

export interface Drawing {
  /** Absent if nothing could be drawn. */
  image?: PreviewImage;
  /** What was done to the values to make the image. It offers a switch to `raw`. */
  treatment?: "stretched" | "coloured";
  /** The first lines of a text. */
  lines?: string;
  /** A sound's peaks at even steps of time, from 0 to 255. A quiet sound is scaled up. */
  waveform?: Uint8Array;
  keyFrame?: KeyFrame;
  facts?: Facts;
  /** With something to show, why it is incomplete; without, why there is nothing. */
  problem?: MediaProblem;
  /** Names and values for people, such as the camera. */
  details?: [name: string, value: string][];
  /** The text of the page. */
  text?: string;
  samples?: Samples;
}
