// What each command does.
import { BinaryFileError } from "../core/base/errors";
import { isClusterPath } from "../core/base/locations";
import type { ExportTarget, Language, Query } from "../core/base/query";
import { formatCount } from "../core/base/words";
import { summariseCheck } from "../core/check/words";
import { labelGaps } from "../core/dataset/gaps";
import { openSource } from "../core/engine/open";
import { needsLocalFiles, showText, type Source } from "../core/engine/source";
import { formatSummary } from "../core/export/summary";
import { unknownOptionWarnings } from "../core/scan/options";
import { remarksOn } from "../core/scan/remarks";
import { describeSkipped, skippedEntries } from "../core/scan/skipped";
import { findSurprise } from "../core/scan/surprises";
import type { LoadSettings } from "../core/sources/load";
import { factsProgress } from "../core/sources/mediaColumn";
import { readingFlags, shellWords } from "../core/spark/code/commandLine";
import { selectColumns } from "../core/table/columns";
import { filterRows } from "../core/table/filter";
import { jsonLines } from "../core/table/json";
import type { LoadOptions } from "../core/table/table";
import { escapeControls, formatSchema } from "../core/table/text";
import { explanationAsJson, explanationAsText } from "./explain";
import { autoWouldReadMore, formatHint, missingColumnHint, unopenedHint } from "./hints";
import { cancellation } from "./interrupts";
import { note, print, printLines, showProgress, tell } from "./output";
import type { AskedQuery } from "./queryFlags";

const PROBLEMS_FOUND = 3;

const reading: LoadOptions = {
  signal: cancellation.signal,
  onNote: note,
  onSkipped: (path, cause) => note(`Skipped ${path}: ${cause}.`),
  onLoaded(done, total) {
    const { message, fraction } = factsProgress(done, total);
    showProgress(message, fraction);
  },
};

function noteIfAny(hint: string | undefined): void {
  if (hint) note(hint);
}

async function open(
  { auto, ...query }: AskedQuery,
  settings: LoadSettings,
): Promise<{ source: Source; query: Query }> {
  if (!auto) return { query, source: await openSource(query, settings) };
  const { openGuessed } = await import("../core/engine/auto");
  const guessed = await openGuessed(query, auto.detectFormat, settings);
  const flags = shellWords(readingFlags(guessed.query));
  tell(
    escapeControls(
      `${guessed.description} ${flags ? `Same rows with: ${flags}` : "No flag is needed."}`,
    ),
  );
  return guessed;
}

/** `use` is given the query with whatever was guessed. */
async function withSource(
  asked: AskedQuery,
  use: (source: Source, query: Query) => Promise<void>,
  schemaOnly = false,
): Promise<void> {
  if (asked.remote === undefined) unknownOptionWarnings(asked.options).forEach(note);
  const { source, query } = await open(asked, {
    ...reading,
    schemaOnly,
    onProgress: (found) => showProgress(`Listing: ${formatCount(found)} found`),
  });
  try {
    await use(source, query);
  } catch (error) {
    noteIfAny(missingColumnHint(error, asked, source.local?.scan));
    throw error;
  } finally {
    await source.close();
  }
}

async function noteSurprises(
  asked: AskedQuery,
  { local }: Source,
  nameUnreadable = true,
): Promise<void> {
  const scan = local?.scan;
  if (!scan) return;
  for (const entry of nameUnreadable ? skippedEntries(scan, "unreadable") : []) {
    const { path, cause } = describeSkipped(scan, entry);
    reading.onSkipped!(path, cause!);
  }
  const surprise = await findSurprise(scan);
  if (surprise) {
    const advice = autoWouldReadMore(asked, scan) ? "Try --auto, or see" : "See";
    note(`${surprise} ${advice} \`binaryfile explain\`.`);
  }
  noteIfAny(unopenedHint(asked, scan));
}

export function schema(query: Query): Promise<void> {
  return withSource(
    query,
    (source) => print(formatSchema(selectColumns(source, query.select))),
    true,
  );
}

export function show(
  query: Query,
  { rows, truncate }: { rows: number; truncate: number },
): Promise<void> {
  return withSource(query, async (source) => {
    await print(await showText(source, query, rows, truncate, reading));
    await noteSurprises(query, source);
  });
}

export function rows(query: Query): Promise<void> {
  return withSource(query, async (source) => {
    const columns = selectColumns(source, query.select);
    const pieces = jsonLines(columns, source.batches(query, reading), source.zone);
    for await (const piece of pieces) await print(piece);
    await noteSurprises(query, source);
  });
}

export function count(query: Query): Promise<void> {
  return withSource(query, async (source) => {
    if (query.select) selectColumns(source, query.select);
    await print(`${await source.count(query, reading)}\n`);
    await noteSurprises(query, source);
  });
}

export function explain(query: Query, { json }: { json?: boolean }): Promise<void> {
  if (query.remote !== undefined) throw needsLocalFiles("explain");
  return withSource(query, async ({ local }) => {
    const scan = local?.scan;
    if (!scan)
      throw new BinaryFileError(
        "A Delta table's log names its files, so none is skipped and there is nothing to explain.",
      );
    const gaps = labelGaps(scan.index, local.dataset?.joins ?? []);
    await printLines(json ? explanationAsJson(scan, gaps) : explanationAsText(scan, gaps, query));
    if (json) remarksOn(scan, query.literal).forEach(note);
  });
}

export function check(
  query: Query,
  { json, near }: { json?: boolean; near?: boolean },
): Promise<void> {
  if (query.remote !== undefined) throw needsLocalFiles("check");
  return withSource(query, async (source) => {
    const { checkRows } = await import("../core/check/check");
    const loaded = source.local!;
    const rows = await filterRows(loaded.table, query.where, reading);
    const { checked, findings, notExamined } = await checkRows(loaded, rows, {
      near,
      signal: reading.signal,
      onProgress: ({ message, fraction }) => showProgress(message, fraction),
      onFinding({ finding }) {
        process.exitCode = PROBLEMS_FOUND;
        const words = `${finding.problem}: ${finding.path}: ${finding.detail}`;
        return print(`${json ? JSON.stringify(finding) : escapeControls(words)}\n`);
      },
    });
    await noteSurprises(query, source, false);
    const found = findings.map(({ finding }) => finding);
    tell(escapeControls(summariseCheck(checked, found, notExamined)));
  });
}

export async function code(asked: AskedQuery, { language }: { language: Language }): Promise<void> {
  const { assumedSchemas, sparkCode } = await import("../core/spark/code/code");
  if (asked.remote === undefined && !asked.auto && asked.paths.some(isClusterPath))
    return print(await sparkCode(asked, language, assumedSchemas(asked)));
  async function write(source: Source, query: Query): Promise<void> {
    const filtered = (query.where ?? []).flatMap((filter) =>
      "column" in filter ? [filter.column] : [],
    );
    selectColumns(source, [...(query.select ?? []), ...filtered]);
    await print(await sparkCode(query, language, source));
  }
  return withSource(asked, write, true);
}

export function exportTo(query: Query, target: ExportTarget): Promise<void> {
  return withSource(query, async (source) => {
    await noteSurprises(query, source, false);
    const summary = await source.export(query, target, {
      ...reading,
      onProgress: ({ message, fraction }) => showProgress(message, fraction),
    });
    for (const { path, cause } of summary.skipped) reading.onSkipped!(path, cause);
    for (const { path, problem, detail } of summary.leftOut ?? [])
      tell(escapeControls(`${problem}: ${path}: ${detail}`));
    await print(`${escapeControls(formatSummary(summary))}\n`);
  }).catch((error: unknown) => {
    noteIfAny(formatHint(error, query));
    throw error;
  });
}
