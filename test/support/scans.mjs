import fs from "node:fs";
import { fileOfBytes } from "../../src/core/media/common/file";
import { drawPicture, readFacts } from "../../src/core/media/pictures";
import { verifyFile } from "./verifying.mjs";

export const fixture = (name) =>
  fs.readFileSync(new URL(`../fixtures/media/${name}`, import.meta.url));

export const draw = (bytes, request) => drawPicture(fileOfBytes(bytes), { size: 64, ...request });
export const factsOf = (bytes) => readFacts(fileOfBytes(bytes));
export const verify = (bytes, type) => verifyFile(fileOfBytes(bytes), type);

/** A file as S3 gives it, which counts the bytes that were asked for. */
export function remote(bytes) {
  const file = {
    size: bytes.length,
    fetched: 0,
    async read(start, end) {
      const range = bytes.subarray(start, end);
      file.fetched += range.length;
      return range;
    },
  };
  return file;
}
