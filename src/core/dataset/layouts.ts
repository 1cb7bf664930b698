// Columns from the names of folders and files.
import { BinaryFileError } from "../base/errors";
import { stemOf } from "../base/locations";
import { levelsByFolder } from "../scan/roots";
import type { Scan } from "../scan/scan";
import { entryName } from "../table/fileIndex";
import { codedVector, type AddedColumn } from "../table/table";
import { field } from "../table/types";
import {
  columnsIn,
  compileFolderPatterns,
  compilePieces,
  folderColumns,
  parseFolderPattern,
  type FolderPattern,
  type Piece,
} from "./patterns";

export function parseLayout(layout: string[]): FolderPattern[] {
  const patterns = layout.map(parseFolderPattern);
  if (!layout.length || folderColumns(patterns).length) return patterns;
  throw new BinaryFileError(
    `The layout "${layout[0]}" names no column. Put a level in braces, as in {split}/{label}.`,
  );
}

/** Each value is stored once for its folder. */
export function layoutColumns({ walk }: Scan, patterns: FolderPattern[]): AddedColumn[] {
  if (!patterns.length) return [];
  const { entries } = walk;
  const captures = levelsByFolder(walk).map(compileFolderPatterns(patterns));
  return folderColumns(patterns).map((name) => ({
    field: field(name, "string"),
    byEntry: codedVector(
      (entry) => entries.folderOf[entry],
      captures.map((each) => each?.get(name) ?? null),
    ),
  }));
}

export function nameLayoutColumns({ walk: { entries } }: Scan, pieces: Piece[]): AddedColumn[] {
  const match = compilePieces(pieces);
  return columnsIn(pieces).map((name) => ({
    field: field(name, "string"),
    byEntry: { at: (entry) => match(stemOf(entryName(entries, entry)))?.get(name) ?? null },
  }));
}
