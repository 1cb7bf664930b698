// Writes small DICOM files.
import { deflateRawSync } from "node:zlib";

export const SYNTAXES = {
  implicit: "1.2.840.10008.1.2",
  explicit: "1.2.840.10008.1.2.1",
  deflated: "1.2.840.10008.1.2.1.99",
  bigEndian: "1.2.840.10008.1.2.2",
  jpeg: "1.2.840.10008.1.2.4.50",
  video: "1.2.840.10008.1.2.4.102",
};

const ELEMENTS = {
  syntax: [0x0002_0010, "UI"],
  characterSet: [0x0008_0005, "CS"],
  sopClass: [0x0008_0016, "UI"],
  modality: [0x0008_0060, "CS"],
  references: [0x0008_1140, "SQ"],
  name: [0x0010_0010, "PN"],
  samples: [0x0028_0002, "US"],
  colours: [0x0028_0004, "CS"],
  planar: [0x0028_0006, "US"],
  frames: [0x0028_0008, "IS"],
  rows: [0x0028_0010, "US"],
  columns: [0x0028_0011, "US"],
  bits: [0x0028_0100, "US"],
  stored: [0x0028_0101, "US"],
  signed: [0x0028_0103, "US"],
  padding: [0x0028_0120, "US"],
  center: [0x0028_1050, "DS"],
  width: [0x0028_1051, "DS"],
  intercept: [0x0028_1052, "DS"],
  slope: [0x0028_1053, "DS"],
  palette: [0x0028_1101, "US"],
  red: [0x0028_1201, "OW"],
  green: [0x0028_1202, "OW"],
  blue: [0x0028_1203, "OW"],
  redSegments: [0x0028_1221, "OW"],
  frameWindow: [0x0028_9132, "SQ"],
  frameGroups: [0x5200_9230, "SQ"],
  words: [0x7fe0_0010, "OW"],
  bytes: [0x7fe0_0010, "OB"],
  fragments: [0x7fe0_0010, "OB"],
};
const [ITEM, ITEM_END, SEQUENCE_END] = [0xfffe_e000, 0xfffe_e00d, 0xfffe_e0dd];
const UNDEFINED = 0xffff_ffff;

function encode(tags, syntax) {
  const ordered = (bytes) => (syntax === "bigEndian" ? bytes.reverse() : bytes);
  const word = (value) => ordered(Buffer.from(Uint16Array.of(value).buffer));
  const long = (value) => ordered(Buffer.from(Uint32Array.of(value).buffer));
  const header = (tag, length, vr) => {
    const start = [word(tag >>> 16), word(tag)];
    if (!vr || syntax === "implicit") return [...start, long(length)];
    const size = ["OB", "OW", "SQ"].includes(vr) ? [word(0), long(length)] : [word(length)];
    return [...start, Buffer.from(vr), ...size];
  };
  const sized = (tag, bytes, vr) => {
    const padding = Buffer.alloc(bytes.length % 2);
    return [...header(tag, bytes.length + padding.length, vr), bytes, padding];
  };
  const parts = Object.entries(ELEMENTS).flatMap(([name, [tag, vr]]) => {
    const value = tags[name];
    if (value === undefined) return [];
    const delimited = (items) => [
      ...header(tag, UNDEFINED, vr),
      ...items,
      ...header(SEQUENCE_END, 0),
    ];
    const item = (inner) => [
      ...header(ITEM, UNDEFINED),
      encode(inner, syntax),
      ...header(ITEM_END, 0),
    ];
    if (vr === "SQ") return delimited(value.flatMap(item));
    if (name === "fragments")
      return delimited([Buffer.alloc(0), ...value].flatMap((bytes) => sized(ITEM, bytes)));
    if (vr === "US" || vr === "OW") return sized(tag, Buffer.concat([value].flat().map(word)), vr);
    return sized(tag, Buffer.from(vr === "OB" ? value : String(value)), vr);
  });
  return Buffer.concat(parts);
}

/** Without a preamble or file meta information. The picture is one row of four gray words, unless `tags` say otherwise. */
export function bareDicom(tags, syntax = "explicit") {
  const defaults = {
    sopClass: "1.2.840.10008.5.1.4.1.1.7",
    colours: "MONOCHROME2",
    rows: 1,
    columns: 4,
    bits: 16,
  };
  return encode({ ...defaults, ...tags }, syntax);
}

export function dicom(tags, syntax = "explicit") {
  const body = bareDicom(tags, syntax);
  const meta = encode({ syntax: SYNTAXES[syntax] }, "explicit");
  return Buffer.concat([
    Buffer.alloc(128),
    Buffer.from("DICM"),
    meta,
    syntax === "deflated" ? deflateRawSync(body) : body,
  ]);
}
