// Whether a tar is gzipped is told by its bytes: browsers inflate a download and keep its name.
import { BadArchive, type Archive } from "../../common/format";
import { TAR_BLOCK, isTarHeader } from "./header";
import { bufferOf } from "./source";

const GZIP = "1f8b";
const OTHERS = { bzip2: "425a68", xz: "fd377a585a00", Zstandard: "28b52ffd", zip: "504b0304" };

/** Throws for any other compression. */
export async function isGzipped({ file }: Archive): Promise<boolean> {
  if (!file.size) throw new BadArchive("it is empty");
  const head = bufferOf(await file.read(0, Math.min(file.size, TAR_BLOCK)));
  if (isTarHeader(head)) return false;
  const hex = head.toString("hex");
  for (const [name, signature] of Object.entries(OTHERS)) {
    if (hex.startsWith(signature))
      throw new BadArchive(`it is in ${name} format, and a tar is read only if plain or gzipped`);
  }
  return hex.startsWith(GZIP);
}
