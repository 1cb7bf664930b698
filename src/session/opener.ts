// Opens a panel's source as a table, on this machine or on its cluster.
import type { SessionSettings } from "./api";
import { createLoader, type LoadRequest } from "./load/loader";
import { localTable } from "./load/localTable";
import type { PanelTable } from "./view/panelTable";

interface Opened {
  next: PanelTable;
  /** What the panel set by itself, and why. */
  adjustment?: string;
}

interface OpenRequest extends Pick<LoadRequest, "reading" | "refresh" | "signal" | "onFound"> {
  /** Lets the settings choose a format and options. */
  first: boolean;
  /** Its findings carry over if the files are the same. */
  before: PanelTable | undefined;
  onPartial(partial: Opened): void;
}

/** True after an option that only changes how the files of one listing are shown. */
function hasSameFiles(a: PanelTable, b: PanelTable): boolean {
  const { files } = a.loaded!.table;
  const { files: others, rowPerFile } = b.loaded!.table;
  return (
    rowPerFile &&
    files.entries === others.entries &&
    files.rows.length === others.rows.length &&
    files.rows.every((entry, row) => entry === others.rows[row])
  );
}

export function createOpener(settings: SessionSettings): (request: OpenRequest) => Promise<Opened> {
  const { source, connection } = settings;
  const loadLocally = createLoader(source);

  return async ({ reading, refresh, first, before, signal, onFound, onPartial }) => {
    if (connection) {
      const { clusterTable } = await import("./load/clusterTable");
      return { next: await clusterTable({ ...source, ...reading }, connection, signal) };
    }
    const { loaded, note } = await loadLocally({
      reading,
      refresh,
      signal,
      onFound,
      detectFormat: first && settings.detectFormat,
      adjustOptions: first && settings.adjustOptions,
      onPartial: ({ loaded, note }) =>
        onPartial({ next: localTable(loaded, false), adjustment: note }),
    });
    const next = localTable(loaded, true);
    if (before?.findings && hasSameFiles(before, next)) next.findings = before.findings;
    return { next, adjustment: note };
  };
}
