// The entries that gave no row, in words, with the options that bring them back.
import { sparkPath } from "../base/locations";
import { entryName, entryPath } from "../table/fileIndex";
import { keepMarked, keepRows } from "../table/table";
import { isAlwaysHidden } from "./hidden";
import {
  REASONS,
  Verdict,
  type Fix,
  type Reason,
  type SkippedFile,
  type SkippedGroup,
} from "./reasons";
import type { Scan } from "./scan";

const EXPLANATIONS: Record<Reason, string> = {
  hidden: "Spark passes over names that start with . or _, or end with ._COPYING_",
  empty: "Spark gives no row for a file of zero bytes",
  subfolder: "Spark does not read subfolders unless they are named column=value",
  "outside-partitions": "Spark reads only the files inside the column=value folders",
  filter: "the name does not match pathGlobFilter",
  time: "the time is outside modifiedAfter or modifiedBefore",
  "broken-link": "the link points to nothing",
  "link-loop": "the link leads back to a folder that holds it",
  "not-a-file": "it is a pipe, a socket or a device",
  unreadable: "it could not be read",
  "not-data":
    "it describes the data, was left by a program or belongs to another config, and is left out",
  "label-file": "its lines are joined to the rows as columns",
  sidecar: "its text is a column of the file that it belongs to",
};

/** The entries that gave no row, in path order. */
export function skippedEntries({ walk, verdicts }: Scan, reason?: Reason): Uint32Array {
  if (reason) return keepMarked(walk.order, verdicts, REASONS.indexOf(reason));
  return keepRows(walk.order, (entry) => verdicts[entry] < Verdict.Row);
}

export function describeSkipped({ walk, verdicts }: Scan, entry: number): SkippedFile {
  const cause = walk.causes.get(entry);
  return {
    path: sparkPath(entryPath(walk.entries, entry)),
    reason: REASONS[verdicts[entry]],
    ...(cause && { cause }),
  };
}

/** How many entries each reason has, in the order of `REASONS`. */
export function countSkipped({ walk, verdicts }: Scan): number[] {
  const counts = new Uint32Array(256);
  for (let i = 0; i < walk.order.length; i++) counts[verdicts[walk.order[i]]]++;
  return [...counts.subarray(0, REASONS.length)];
}

function fixForHidden({ walk, options }: Scan, skipped: Uint32Array): Fix | undefined {
  const some = (test: (name: string) => boolean): boolean =>
    skipped.some((entry) => test(entryName(walk.entries, entry)));
  if (
    options.ignoredPathSegmentRegex === undefined &&
    some((name) => name[0] === "_" && !isAlwaysHidden(name))
  ) {
    return { label: "Read names that start with _", options: { ignoredPathSegmentRegex: "^\\." } };
  }
  return some((name) => !isAlwaysHidden(name))
    ? { label: "Read hidden names", options: { ignoredPathSegmentRegex: "" } }
    : undefined;
}

function fixFor(scan: Scan, reason: Reason, skipped: Uint32Array): Fix | undefined {
  switch (reason) {
    case "hidden":
      return fixForHidden(scan, skipped);
    case "subfolder":
      return { label: "Read subfolders", options: { recursiveFileLookup: "true" } };
    case "outside-partitions":
      return {
        label: "Read every folder, without partition columns",
        options: { recursiveFileLookup: "true" },
      };
    case "filter":
      return {
        label: "Remove the filter",
        options: removing(scan, "pathGlobFilter", "archivePathFilter", "dropInvalid"),
      };
    case "time":
      return {
        label: "Remove the time limits",
        options: removing(scan, "modifiedAfter", "modifiedBefore"),
      };
    default:
      return undefined;
  }
}

function removing({ options }: Scan, ...names: (keyof Scan["options"])[]): Fix["options"] {
  return Object.fromEntries(
    names.filter((name) => (options[name] ?? false) !== false).map((name) => [name, null]),
  );
}

function explanationFor({ options }: Scan, reason: Reason): string {
  if (reason === "hidden" && options.ignoredPathSegmentRegex !== undefined) {
    return "the name matches ignoredPathSegmentRegex, or ends with ._COPYING_";
  }
  if (reason === "filter" && options.archives && options.archivePathFilter !== undefined) {
    const ofMember = "the member's path does not match archivePathFilter";
    return options.pathGlobFilter === undefined
      ? ofMember
      : `${EXPLANATIONS.filter}, or ${ofMember}`;
  }
  if (reason !== "filter" || !options.dropInvalid) return EXPLANATIONS[reason];
  const dropped = "dropInvalid removed it as an image that cannot be decoded";
  return options.pathGlobFilter === undefined ? dropped : `${EXPLANATIONS.filter}, or ${dropped}`;
}

export function groupSkipped(scan: Scan, mostExamples: number): SkippedGroup[] {
  return countSkipped(scan).flatMap((count, verdict) => {
    if (!count) return [];
    const reason = REASONS[verdict];
    const skipped = skippedEntries(scan, reason);
    const examples = Array.from(skipped.subarray(0, mostExamples), (entry) =>
      describeSkipped(scan, entry),
    );
    return [
      {
        reason,
        count,
        explanation: explanationFor(scan, reason),
        fix: fixFor(scan, reason, skipped),
        examples,
      },
    ];
  });
}
