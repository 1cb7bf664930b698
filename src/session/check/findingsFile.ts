// Save Findings: one line of a CSV for each finding, and for the first of each group of copies.
import { createWriteStream, existsSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { BinaryFileError } from "../../core/base/errors";
import { joinPath, toLocation } from "../../core/base/locations";
import { formatCount } from "../../core/base/words";
import type { PlacementOf } from "../../core/check/folderPlacement";
import { findPlacements } from "../../core/check/placement";
import { cleanMask } from "../../core/check/result";
import type { Findings } from "../view/findings";
import type { PanelTable } from "../view/panelTable";
import { inertText } from "../view/rows";
import { subjectsOf } from "./likeness";

const HEADER = "path,problem,detail,of,leak,conflict,split,label,kept";
/** Without it, Excel takes UTF-8 for another encoding. */
const BYTE_ORDER_MARK = "\uFEFF";

/** Some spreadsheets split at a semicolon or a tab, so all text is quoted. */
function csvLine(cells: (string | boolean | undefined)[]): string {
  const texts = cells.map((cell) =>
    cell && cell !== true ? `"${inertText(cell).replaceAll('"', '""')}"` : String(cell ?? ""),
  );
  return `${texts.join(",")}\r\n`;
}

function* linesOf(
  { result }: Findings,
  rowCount: number,
  placementOf: PlacementOf,
): Generator<string> {
  const clean = cleanMask(result, rowCount);

  function aboutRow(row: number | undefined): (string | boolean | undefined)[] {
    if (row === undefined) return [undefined, undefined, false];
    const { split, labels } = placementOf(row);
    return [split, Object.values(labels).join(", "), clean[row] === 1];
  }

  yield `${BYTE_ORDER_MARK}${HEADER}\r\n`;
  for (const { finding, row } of result.findings) {
    const { path, problem, detail, of, leak, conflict } = finding;
    yield csvLine([path, problem, detail, of, !!leak, !!conflict, ...aboutRow(row)]);
  }
  for (const { copies } of result.groups) {
    const [{ row }] = copies;
    const detail = `the first of ${formatCount(copies.length)} copies`;
    yield csvLine([result.pathOf(row), "", detail, "", false, false, ...aboutRow(row)]);
  }
}

export async function writeFindings(
  { loaded, root }: PanelTable,
  findings: Findings,
  path: string,
): Promise<void> {
  const location = toLocation(path);
  const isAmongSources = location === root || location.startsWith(joinPath(root, ""));
  if (isAmongSources && existsSync(path))
    throw new BinaryFileError(
      `${path} is among the files that this table reads, so it is not replaced. Choose another name.`,
    );
  const { table } = loaded!;
  const placementOf = await findPlacements(table, await subjectsOf(loaded!));
  await pipeline(linesOf(findings, table.rowCount, placementOf), createWriteStream(path));
}
