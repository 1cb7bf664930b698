// Check Files and Find Similar, and what the user does with their results.
import { BinaryFileError } from "../core/base/errors";
import { formatCount, plural } from "../core/base/words";
import { checkRows } from "../core/check/check";
import { allRows } from "../core/table/table";
import type { Handlers } from "../protocol/channel";
import type { ProcessApi, SessionSettings } from "./api";
import { writeFindings } from "./check/findingsFile";
import { hasSignature, orderByLikeness, readSignatures } from "./check/likeness";
import { createMemory } from "./check/memory";
import { wholeTable, type CurrentTable } from "./currentTable";
import type { KeptViews } from "./keptViews";
import type { Tasks } from "./tasks";
import { findingsOf, isFaulty, type Findings } from "./view/findings";
import type { PanelTable, View } from "./view/panelTable";
import { readPage } from "./view/rows";

type CheckApi = Pick<ProcessApi, "check" | "findSimilar" | "keepCopy" | "saveFindings">;

function refuseCluster({ loaded }: PanelTable, what: string): void {
  if (!loaded)
    throw new BinaryFileError(
      `${what} needs files that this machine can read, so it cannot run on a cluster.`,
    );
}

function requireFindings({ findings }: PanelTable): Findings {
  if (!findings) throw new BinaryFileError("There are no findings. Run Check Files first.");
  return findings;
}

function rowAt({ rows }: View, position: number): number {
  if (position >= rows.length)
    throw new BinaryFileError(`There is no row ${formatCount(position + 1)}.`);
  return rows[position];
}

function keyOf(panelTable: PanelTable, row: number): string {
  return panelTable.keyOf(panelTable.loaded!.table, row) as string;
}

export function checkHandlers(
  settings: SessionSettings,
  current: CurrentTable,
  views: KeptViews,
  tasks: Tasks,
): Handlers<CheckApi> {
  const withMemory = createMemory(settings.checkCache);
  /** The copies that the user chose to keep, by their keys, so that a later check keeps them too. */
  const chosen = new Set<string>();

  function restoreChoices(panelTable: PanelTable, findings: Findings): void {
    if (!chosen.size) return;
    for (const [row, group] of findings.groupOf) {
      if (chosen.has(keyOf(panelTable, row)) && !isFaulty(findings, row)) group.keep = row;
    }
  }

  /** False if it failed or was cancelled, which the status then says. */
  async function fetchSignatures(panelTable: PanelTable, row: number): Promise<boolean> {
    const outcome = await tasks.run({
      title: "Looking at the pictures",
      ifCancelled: "Find Similar was cancelled.",
      async work(signal, onProgress) {
        panelTable.signatures = await withMemory(panelTable, (memory) =>
          readSignatures(panelTable.loaded!, row, { signal, onProgress, memory }),
        );
        return undefined;
      },
    });
    return !outcome;
  }

  return {
    async check({ near = true }) {
      const panelTable = wholeTable(current);
      await tasks.run({
        title: "Checking files",
        ifCancelled: "The check was cancelled.",
        async work(signal, onProgress) {
          refuseCluster(panelTable, "Checking");
          const loaded = panelTable.loaded!;
          const { rowCount } = loaded.table;
          const result = await withMemory(panelTable, (memory) =>
            checkRows(loaded, allRows(rowCount), { near, signal, onProgress, memory }),
          );
          panelTable.signatures = result.signatures ?? panelTable.signatures;
          panelTable.findings = findingsOf(result, rowCount, panelTable.base);
          restoreChoices(panelTable, panelTable.findings);
          return undefined;
        },
      });
    },
    async findSimilar({ view: id, position }, signal) {
      const view = views.getWhole(id);
      const { panelTable } = view;
      refuseCluster(panelTable, "Find Similar");
      const row = rowAt(view, position);
      const [{ name }] = await readPage(view, position, 1, signal);
      if (!panelTable.signatures && !(await fetchSignatures(panelTable, row))) return false;
      const { signatures } = panelTable;
      if (!signatures || !hasSignature(signatures, row))
        throw new BinaryFileError(
          `${name} is blank, or is no picture that can be compared, so nothing is like it.`,
        );
      panelTable.likeness = { row, name, order: orderByLikeness(signatures, row) };
      current.update({});
      return true;
    },
    keepCopy({ view: id, position }) {
      const view = views.getWhole(id);
      const findings = requireFindings(view.panelTable);
      const row = rowAt(view, position);
      const group = findings.groupOf.get(row);
      if (!group) throw new BinaryFileError("This file has no copies.");
      if (isFaulty(findings, row))
        throw new BinaryFileError("This copy has a problem of its own, so it cannot be kept.");
      for (const copy of group.copies) chosen.delete(keyOf(view.panelTable, copy.row));
      chosen.add(keyOf(view.panelTable, row));
      group.keep = row;
    },
    async saveFindings({ path }) {
      const panelTable = wholeTable(current);
      const findings = requireFindings(panelTable);
      await writeFindings(panelTable, findings, path);
      const message = `Saved ${plural(findings.result.findings.length, "finding")} to ${path}.`;
      current.update({ outcome: { failed: false, message, details: [], actions: [] } });
    },
  };
}
