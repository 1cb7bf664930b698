// Follows a JPEG's markers to its end as libjpeg does, which gives up on a bad marker but never on bad pixels.
import { asBuffer } from "../../common/bytes";
import {
  isSoundFrame,
  isSoundScan,
  readHuffmanTables,
  readQuantizationTables,
  type Tables,
} from "./tables";

export interface Frame {
  width: number;
  height: number;
  components: number;
}

export interface Segment {
  marker: number;
  /** Where its marker starts. */
  start: number;
  end: number;
  /** What follows its length. */
  body: Buffer;
}

/** With neither a frame nor a fault, only decoding will tell. */
export interface Survey {
  /** Of an ordinary JPEG that libjpeg will decode: 8 bits, Huffman-coded, with its tables, and not cut short. */
  frame?: Frame;
  /** With a frame: all of them, and the end marker. */
  segments?: Segment[];
  /** Why libjpeg gives up, perhaps only after the last row. */
  fault?: string;
}

const START_OF_IMAGE = 0xffd8;
export const Marker = {
  Temporary: 0x01,
  Baseline: 0xc0,
  Progressive: 0xc2,
  HuffmanTables: 0xc4,
  ArithmeticTables: 0xcc,
  LastFrame: 0xcf,
  FirstRestart: 0xd0,
  LastRestart: 0xd7,
  EndOfImage: 0xd9,
  StartOfScan: 0xda,
  QuantizationTables: 0xdb,
  LineCount: 0xdc,
  RestartInterval: 0xdd,
  FirstApplication: 0xe0,
  Profile: 0xe2,
  Adobe: 0xee,
  LastApplication: 0xef,
  Comment: 0xfe,
} as const;
const BAD_MARKER: Survey = { fault: "it has a misplaced or damaged marker" };

function isRestart(code: number): boolean {
  return code >= Marker.FirstRestart && code <= Marker.LastRestart;
}

function hasRestartAfter(jpeg: Buffer, from: number): boolean {
  for (let at = jpeg.indexOf(0xff, from); at >= 0; at = jpeg.indexOf(0xff, at + 1))
    if (isRestart(jpeg[at + 1])) return true;
  return false;
}

/** Where the code of the next marker is, past pixels and restart markers, or -1. */
export function nextMarker(jpeg: Buffer, from: number): number {
  for (let at = jpeg.indexOf(0xff, from); at >= 0; at = jpeg.indexOf(0xff, at + 1)) {
    const code = jpeg[at + 1];
    if (code > Marker.Temporary && code < 0xff && !isRestart(code)) return at + 1;
  }
  return -1;
}

function isSkipped(marker: number): boolean {
  const isApplication = marker >= Marker.FirstApplication && marker <= Marker.LastApplication;
  return isApplication || marker === Marker.Comment || marker === Marker.LineCount;
}

export function surveyJpeg(bytes: Uint8Array): Survey {
  const jpeg = asBuffer(bytes);
  if (jpeg.length < 4 || jpeg.readUInt16BE(0) !== START_OF_IMAGE) return {};
  const tables: Tables = { huffman: new Set(), quantization: new Set() };
  const segments: Segment[] = [];
  let frame: Buffer | undefined;
  let progressive = false;
  let restarts = false;
  let scanned = false;
  let lastScan = false;
  let sure = true;

  for (let at = nextMarker(jpeg, 2); at >= 0; at = nextMarker(jpeg, at)) {
    const start = at - 1;
    const marker = jpeg[at++];
    if (marker === Marker.EndOfImage) {
      if (!frame || !scanned || !sure) return {};
      segments.push({ marker, start, end: at, body: jpeg.subarray(at, at) });
      return {
        segments,
        frame: {
          height: frame.readUInt16BE(1),
          width: frame.readUInt16BE(3),
          components: frame[5],
        },
      };
    }
    // In search of a restart marker, libjpeg steps over codes that mean nothing.
    if (marker < Marker.Baseline && restarts && scanned && hasRestartAfter(jpeg, at)) {
      sure = false;
      continue;
    }
    const isFrame = marker >= Marker.Baseline && marker <= Marker.LastFrame;
    const hasSegment =
      isFrame || (marker >= Marker.StartOfScan && marker <= Marker.RestartInterval);
    if (!hasSegment && !isSkipped(marker)) return BAD_MARKER;
    if (at + 2 > jpeg.length) return {};
    const end = at + Math.max(2, jpeg.readUInt16BE(at));
    // A cut file has no end marker, and gives what there is.
    if (end > jpeg.length && jpeg.at(-1) !== Marker.EndOfImage) return {};
    const segment = jpeg.subarray(at + 2, end);
    segments.push({ marker, start, end, body: segment });
    at = end;

    if (marker === Marker.HuffmanTables) {
      if (!readHuffmanTables(segment, tables)) return BAD_MARKER;
    } else if (marker === Marker.QuantizationTables) {
      if (!readQuantizationTables(segment, tables)) return BAD_MARKER;
    } else if (marker === Marker.RestartInterval) {
      if (segment.length !== 2) return BAD_MARKER;
      restarts = segment.readUInt16BE() > 0;
    } else if (marker === Marker.StartOfScan) {
      if (!frame || lastScan) return BAD_MARKER;
      sure &&= isSoundScan(segment, frame, tables, progressive);
      lastScan = !progressive && !scanned && segment[0] === frame[5];
      scanned = true;
    } else if (marker === Marker.ArithmeticTables) {
      if (scanned) return BAD_MARKER;
      sure = false;
    } else if (isFrame) {
      if (frame) return BAD_MARKER;
      if (marker > Marker.Progressive || !isSoundFrame(segment)) return {};
      frame = segment;
      progressive = marker === Marker.Progressive;
    }
  }
  return {};
}
