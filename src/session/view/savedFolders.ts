// A saved filter may spell a folder as it was typed, such as `file:/c:/data`, while rows have the disk's spelling.
import { sparkPath, toLocation } from "../../core/base/locations";
import { diskSpelling } from "../../core/storage/local/spelling";
import type { PanelFilter } from "../../protocol/state";
import type { PanelTable } from "./panelTable";

function asOnDisk(folder: string): string {
  const isShare = folder.startsWith("file://");
  if (!folder.startsWith("file:/") || (isShare && process.platform !== "win32")) return folder;
  return sparkPath(diskSpelling(toLocation(folder))).replace(/\/$/, "");
}

/** The paths in a Parquet or Delta table, or from a cluster, are not this disk's to spell. */
export function withDiskSpelling(filters: PanelFilter[], { loaded }: PanelTable): PanelFilter[] {
  if (!loaded?.table.rowPerFile) return filters;
  return filters.map((filter) =>
    filter.kind === "folder" ? { ...filter, values: filter.values.map(asOnDisk) } : filter,
  );
}
