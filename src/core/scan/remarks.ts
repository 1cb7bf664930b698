// What a user should know about a scan besides its rows.
import { compileGlob, hasGlobCharacters } from "../base/glob";
import { microsToMs } from "../base/time/timestamps";
import { formatCount, plural } from "../base/words";
import { entryName, entryPath } from "../table/fileIndex";
import { keepRows } from "../table/table";
import { formatValue } from "../table/text";
import { typeName } from "../table/types";
import { INFER_TYPES } from "./options";
import { unescapePartition } from "./partitionValues";
import { REASONS, type Reason } from "./reasons";
import type { Scan } from "./scan";
import { countSkipped, skippedEntries } from "./skipped";

/** Names that tools leave behind, which nobody misses. */
const HOUSEKEEPING =
  /^_(SUCCESS|temporary|delta_log|spark_metadata|(common_)?metadata.*|(started|committed)_.*|_MACOSX|_pycache__|_init__\.py)$/;

/** Why the result is probably not what was meant, in one sentence. */
export async function findSurprise(scan: Scan): Promise<string | undefined> {
  const { walk, options } = scan;
  const counts = countSkipped(scan);
  const surprises: string[] = [];
  const add = (
    reason: Reason,
    test: (name: string) => boolean,
    words: (count: number, example: string) => string,
  ): void => {
    if (!counts[REASONS.indexOf(reason)]) return;
    const found = keepRows(skippedEntries(scan, reason), (entry) =>
      test(entryName(walk.entries, entry)),
    );
    if (found.length) surprises.push(words(found.length, entryName(walk.entries, found[0])));
  };
  const byCase = (count: number, example: string): string =>
    `${plural(count, "name")} such as ${example} missed by letter case`;

  add(
    "subfolder",
    () => true,
    (count) => `${plural(count, "file")} in subfolders not read (set recursiveFileLookup=true)`,
  );
  add(
    "outside-partitions",
    () => true,
    (count, example) =>
      `${plural(count, "file")} such as ${example} outside the partition folders not read`,
  );
  if (options.pathGlobFilter !== undefined) {
    const [matches, nearlyMatches] = [
      await compileGlob(options.pathGlobFilter),
      await compileGlob(options.pathGlobFilter, true),
    ];
    add("filter", (name) => nearlyMatches(name) && !matches(name), byCase);
    const unspaced = options.pathGlobFilter.trim().replace(/\s*,\s*/g, ",");
    const matchesUnspaced = await compileGlob(unspaced).catch(() => matches);
    if (unspaced !== options.pathGlobFilter)
      add(
        "filter",
        matchesUnspaced,
        (count, example) =>
          `${plural(count, "name")} such as ${example} missed by a space in pathGlobFilter`,
      );
    if (options.pathGlobFilter.includes("/"))
      surprises.push("pathGlobFilter is tested on bare names, so one with a / matches nothing");
    else if (!scan.index.rows.length && !surprises.length)
      add(
        "filter",
        () => true,
        () => "pathGlobFilter matches no name; write it like *.jpg or *.{jpg,png}",
      );
  }
  if (walk.inputs.missedByCase.count)
    surprises.push(byCase(walk.inputs.missedByCase.count, walk.inputs.missedByCase.example));
  if (options.ignoredPathSegmentRegex === undefined) {
    add(
      "hidden",
      (name) => name[0] === "_" && !HOUSEKEEPING.test(name),
      (count, example) => `${plural(count, "name")} such as ${example} hidden by a leading _`,
    );
  }
  return surprises.length ? `${surprises.join("; ")}.` : undefined;
}

/** Partition values that are written otherwise in the table than in their folder's name. */
function inferenceRemarks({ index, options }: Scan): string[] {
  return index.partitions.flatMap(({ field, readings }) => {
    const changes = [...readings].flatMap(([text, value]) => {
      const shown = formatValue(value, field.type, options.readerZone);
      return value === null || shown === unescapePartition(text) ? [] : [`${text} became ${shown}`];
    });
    if (!changes.length) return [];
    const more = changes.length > 3 ? `, and ${formatCount(changes.length - 3)} more` : "";
    return [
      `The column ${field.name} was read as ${typeName(field.type)}: ${changes.slice(0, 3).join(", ")}${more}. To keep the text, set ${INFER_TYPES}=false.`,
    ];
  });
}

/** The places where this scan differs from Spark's on purpose. docs/spark.md lists them all. */
function departureRemarks(scan: Scan, literal: boolean | undefined): string[] {
  const { walk, index, options } = scan;
  const remarks: string[] = [];
  for (const { base } of literal ? [] : walk.inputs.patterns) {
    if (hasGlobCharacters(base))
      remarks.push(`${base} exists, so it was read as written. Spark would take it for a glob.`);
  }
  const colon = index.rows.find((entry) => entryName(walk.entries, entry).includes(":"));
  if (colon !== undefined) {
    remarks.push(
      `Spark cannot open or glob a file with a colon in its name, such as ${entryPath(walk.entries, colon)}.`,
    );
  }
  const counts = countSkipped(scan);
  if (counts[REASONS.indexOf("link-loop")])
    remarks.push(
      "A link loop was skipped. Spark would repeat its files up to the system's link limit.",
    );
  if (counts[REASONS.indexOf("unreadable")])
    remarks.push("Unreadable entries were skipped. Spark would fail, or lose them without a word.");
  for (const { field, readings } of index.partitions) {
    const texts = [...readings.keys()];
    const utf8 = texts.find((text) => /%[c-f][\da-f]%[89ab][\da-f]/i.test(text));
    if (utf8)
      remarks.push(
        `${field.name}=${utf8} was decoded as UTF-8. Spark would make a character of each byte.`,
      );
    if (
      options.inferTypes &&
      texts.every((text) => /^\d\d:\d\d:\d\d(\.\d{1,6})?$/.test(unescapePartition(text)))
    ) {
      remarks.push(
        `The column ${field.name} was kept as text. Spark would infer a time of day, and then refuse to read it.`,
      );
    }
  }
  if (
    [options.modifiedAfter, options.modifiedBefore].some(
      (bound) => bound !== undefined && options.readerZone(microsToMs(bound)),
    )
  ) {
    remarks.push(
      "The time limit was moved by the zone's offset once. Spark moves it twice; the generated code gives it in UTC, where the two agree.",
    );
  }
  return remarks;
}

export function remarksOn(scan: Scan, literal: boolean | undefined): string[] {
  return [
    ...inferenceRemarks(scan),
    ...departureRemarks(scan, literal).map((remark) => `Unlike Spark: ${remark}`),
  ];
}
