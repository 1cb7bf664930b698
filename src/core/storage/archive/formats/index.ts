// The table of every kind of archive. Each one's code is loaded only when it is met.
import { archiveTypeOf, type ArchiveType } from "../../../base/archivePaths";
import { BadArchive, type ArchiveFormat } from "../common/format";

const FORMATS: Record<ArchiveType, () => Promise<ArchiveFormat>> = {
  zip: async () => (await import("./zip")).zip,
  tar: async () => (await import("./tar")).tar,
  "tar.gz": async () => (await import("./tarGz")).tarGz,
  "7z": () =>
    Promise.reject(
      new BadArchive("7z archives cannot be read here, so unpack it or make a zip of it"),
    ),
};

export function formatOf(archive: string): Promise<ArchiveFormat> {
  return FORMATS[archiveTypeOf(archive)!]();
}
