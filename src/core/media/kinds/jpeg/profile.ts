// A JPEG's colour profile, and whether it is the sRGB that pixels are wanted in anyway.
import { Marker, type Segment } from "./segments";

const NAME = "ICC_PROFILE\0";
/** The name, the part's number from 1, and the number of parts. */
const PART_HEAD_BYTES = NAME.length + 2;
const TAG_COUNT_AT = 128;
const TAG_BYTES = 12;
/** A tag's data starts with its type and four spare bytes. */
const DATA_AT = 8;
/** sRGB's primaries as X, Y and Z in 16 bits, in the profile that cameras and editors embed. */
const SRGB_PRIMARIES = {
  rXYZ: [0x6fa2, 0x38f5, 0x0390],
  gXYZ: [0x6299, 0xb785, 0x18da],
  bXYZ: [0x24a0, 0x0f84, 0xb6cf],
};
const CURVES = ["rTRC", "gTRC", "bTRC"];
/** These tables would be used instead of the primaries and curves. */
const LOOKUP_TAG = /^[AD]2B/;
const CURVE_POINTS = 1024;

function lightOf(level: number): number {
  return level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4;
}

function makeSrgbCurve(): Buffer {
  const curve = Buffer.alloc(4 + 2 * CURVE_POINTS);
  curve.writeUInt32BE(CURVE_POINTS);
  for (let i = 0; i < CURVE_POINTS; i++)
    curve.writeUInt16BE(Math.round(0xffff * lightOf(i / (CURVE_POINTS - 1))), 4 + 2 * i);
  return curve;
}

let srgbCurve: Buffer | undefined;

export function profileSegments(segments: Segment[]): Segment[] {
  return segments.filter(
    ({ marker, body }) =>
      marker === Marker.Profile && body.toString("latin1", 0, NAME.length) === NAME,
  );
}

/** Undefined if there is none. */
export function profileOf(segments: Segment[]): Buffer | undefined {
  const parts = profileSegments(segments).sort((a, b) => a.body[NAME.length] - b.body[NAME.length]);
  if (!parts.length) return undefined;
  return Buffer.concat(parts.map(({ body }) => body.subarray(PART_HEAD_BYTES)));
}

function tagsOf(profile: Buffer): Map<string, Buffer> {
  const tags = new Map<string, Buffer>();
  if (profile.length < TAG_COUNT_AT + 4) return tags;
  const end = Math.min(
    profile.length,
    TAG_COUNT_AT + 4 + profile.readUInt32BE(TAG_COUNT_AT) * TAG_BYTES,
  );
  for (let at = TAG_COUNT_AT + 4; at + TAG_BYTES <= end; at += TAG_BYTES) {
    const start = profile.readUInt32BE(at + 4);
    const data = profile.subarray(start + DATA_AT, start + profile.readUInt32BE(at + 8));
    tags.set(profile.toString("latin1", at, at + 4), data);
  }
  return tags;
}

/** Applying this one only rounds a very rare colour by one level. Other forms may do more, so they do not count. */
export function isStandardSrgb(profile: Buffer): boolean {
  const tags = tagsOf(profile);
  const curve = srgbCurve ?? makeSrgbCurve();
  srgbCurve = curve;
  const hasPrimary = ([name, xyz]: [string, number[]]): boolean =>
    tags.get(name)?.length === 12 &&
    xyz.every((value, i) => tags.get(name)!.readInt32BE(4 * i) === value);
  return (
    ![...tags.keys()].some((name) => LOOKUP_TAG.test(name)) &&
    Object.entries(SRGB_PRIMARIES).every(hasPrimary) &&
    CURVES.every((name) => tags.get(name)?.equals(curve))
  );
}
