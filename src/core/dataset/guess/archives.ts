// Recognises an archive, or a folder whose data is all in archives.
import { archiveTypeOf } from "../../base/archivePaths";
import { extensionOf } from "../../base/locations";
import { optionValue, type Query } from "../../base/query";
import { ARCHIVE_OPTIONS } from "../../scan/options";
import { Verdict } from "../../scan/reasons";
import type { Walk } from "../../scan/walkRecord";
import { entryName } from "../../table/fileIndex";
import { DESCRIBING, isPaperName } from "./survey";

/** False if the query has said what to do with them. */
export function mayOpenArchives({ format, options }: Query): boolean {
  const isGiven = (name: string): boolean => optionValue(options, name) !== undefined;
  return format === "binaryFile" && !Object.keys(ARCHIVE_OPTIONS).some(isGiven);
}

/** Papers and label files may lie beside them, as long as they are the smaller part. */
export function holdsOnlyArchives({ entries, order, verdicts }: Walk): boolean {
  let archiveBytes = 0;
  let otherBytes = 0;
  for (const entry of order) {
    if (verdicts[entry] !== Verdict.Row) continue;
    const name = entryName(entries, entry);
    if (archiveTypeOf(name)) archiveBytes += entries.sizes[entry];
    else if (isPaperName(name)) continue;
    else if (DESCRIBING.has(extensionOf(name))) otherBytes += entries.sizes[entry];
    else return false;
  }
  return archiveBytes > otherBytes;
}
