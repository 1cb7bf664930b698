// A NumPy array. Its header gives the length of its values.
import { asBuffer } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { MediaProblem } from "../common/preview";
import { Undecodable } from "../common/raster";
import { asProblem, missingBytes } from "../recordings/damage";
import { readHeader } from "../recordings/reading";

const SIGNATURE = "\x93NUMPY";
const PLAIN_TYPE = /^\{'descr': *'[<>|=]?([biufcmMSUV])(\d+)/;
const SHAPE = /'shape': *\(([^)]*)\)/;
const UNICODE_BYTES = 4;
const MOST_HEADER_BYTES = 1 << 16;

async function verify(file: MediaFile): Promise<MediaProblem | undefined> {
  const start = await readHeader(file, 0, 12);
  const lengthBytes = start[SIGNATURE.length] === 1 ? 2 : 4;
  const headerAt = 8 + lengthBytes;
  const length = start.readUIntLE(8, lengthBytes);
  const header = await readHeader(file, headerAt, Math.min(length, MOST_HEADER_BYTES));
  const type = PLAIN_TYPE.exec(header.toString("latin1"));
  const shape = SHAPE.exec(header.toString("latin1"));
  if (!type || !shape)
    throw new Undecodable("it holds records or objects", {
      what: "NumPy array of records or objects",
    });
  const valueBytes = Number(type[2]) * (type[1] === "U" ? UNICODE_BYTES : 1);
  const sides = (shape[1].match(/\d+/g) ?? []).map(Number);
  const bytes = sides.reduce((product, side) => product * side, valueBytes);
  return asProblem(missingBytes(file.size, headerAt + length + bytes));
}

export const npy: Kind = {
  type: "npy",
  medium: "table",
  extensions: ["npy"],
  claim: (head) =>
    asBuffer(head).toString("latin1", 0, SIGNATURE.length) === SIGNATURE
      ? { type: "npy", mime: "application/x-npy", label: "NumPy array" }
      : undefined,
  verify,
};
