// Where a scan changed a folder's text, or differs from Spark's.
import { hasGlobCharacters } from "../base/glob";
import { microsToMs } from "../base/time/timestamps";
import { formatCount } from "../base/words";
import { entryName, entryPath } from "../table/fileIndex";
import { formatValue } from "../table/text";
import { typeName } from "../table/types";
import { inputTraps } from "./inputTraps";
import { INFER_TYPES } from "./options";
import { unescapePartition } from "./partitionValues";
import { REASONS } from "./reasons";
import type { Scan } from "./scan";
import { countSkipped } from "./skipped";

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
  const { folders, folderOf } = walk.entries;
  const colon = index.rows.find(
    (entry) => !folders[folderOf[entry]].archive && entryName(walk.entries, entry).includes(":"),
  );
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
    ...inputTraps(scan).map((trap) => `Mind that ${trap}.`),
    ...inferenceRemarks(scan),
    ...departureRemarks(scan, literal).map((remark) => `Unlike Spark: ${remark}`),
  ];
}
