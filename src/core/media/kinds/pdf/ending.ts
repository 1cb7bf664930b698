// PDFium opens some cut files without a word: linearized ones, and those cut in a later revision.
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";

/** The end is nearly always in the first. The second allows for padding or junk after it. */
const TAIL_BYTES = [4 << 10, 4 << 20];
/** The group is a revision's end. The others are the parts of a revision. */
const MARKER = /(%%EOF|startxref\s{1,9}\d{1,20}\s)|\d obj\b|endobj|endstream|xref\s/g;

/** Whether the last thing in the file is an unfinished revision. */
export async function isCut(file: MediaFile): Promise<boolean> {
  for (const length of TAIL_BYTES) {
    const tail = await file.read(Math.max(0, file.size - length), file.size);
    let last;
    for (const marker of asBuffer(tail).toString("latin1").matchAll(MARKER)) last = marker;
    if (last) return last[1] === undefined;
  }
  return true;
}
