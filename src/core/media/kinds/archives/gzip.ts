import { createGunzip } from "node:zlib";
import { isTarHeader, TAR_BLOCK } from "../../../storage/archive/formats/tar/header";
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";
import type { Kind } from "../../common/kind";
import { piecesOf, readingForward } from "../../common/ranges";
import { inflated, INFLATING } from "./inflating";
import { verifyTar } from "./tar";

const SIGNATURE = "1f8b08";

/** zlib holds every member against its checksum, and passes over zeros after the last. */
async function verify(file: MediaFile): Promise<undefined> {
  const content = inflated(piecesOf(file), createGunzip(INFLATING));
  try {
    const read = readingForward(content);
    if (isTarHeader(await read(0, TAR_BLOCK))) await verifyTar(read);
    while (!(await content.next()).done);
  } finally {
    await content.return(undefined);
  }
}

export const gzip: Kind = {
  type: "gz",
  variants: ["tar.gz"],
  medium: "archive",
  extensions: ["gz", "tgz"],
  // file-type gives up on one whose content it cannot look into.
  recognize: (head) =>
    asBuffer(head).toString("hex", 0, 3) === SIGNATURE
      ? { type: "gz", mime: "application/gzip", label: "GZ file" }
      : undefined,
  verify,
};
