// Why a scan's rows are probably not what was meant.
import { globForms } from "../base/accents";
import { BinaryFileError } from "../base/errors";
import { compileGlob, type NameTest } from "../base/glob";
import { plural } from "../base/words";
import { entryName, entryPath } from "../table/fileIndex";
import { keepRows } from "../table/table";
import { inputTraps } from "./inputTraps";
import { REASONS, Verdict, type Reason } from "./reasons";
import type { Scan } from "./scan";
import { countSkipped, skippedEntries } from "./skipped";

/** Names that tools leave behind, which nobody misses. */
export const HOUSEKEEPING =
  /^_(SUCCESS|temporary|delta_log|spark_metadata|(common_)?metadata.*|(started|committed)_.*|_MACOSX|_pycache__|_init__\.py)$/;

interface Missed {
  count: number;
  example: string;
}

/** The names that were skipped for a reason and pass a test. */
type FindMissed = (reason: Reason, test?: NameTest) => Missed | undefined;

function missedIn(scan: Scan): FindMissed {
  const counts = countSkipped(scan);
  const nameOf = (entry: number): string => entryName(scan.walk.entries, entry);
  return (reason, test = () => true) => {
    if (!counts[REASONS.indexOf(reason)]) return undefined;
    const found = keepRows(skippedEntries(scan, reason), (entry) => test(nameOf(entry)));
    return found.length ? { count: found.length, example: nameOf(found[0]) } : undefined;
  };
}

function suchAs(missed: Missed | undefined, noun: string, what: string): string[] {
  return missed?.count ? [`${plural(missed.count, noun)} such as ${missed.example} ${what}`] : [];
}

function placeSurprises(find: FindMissed): string[] {
  const deeper = find("subfolder");
  return [
    ...(deeper
      ? [`${plural(deeper.count, "file")} in subfolders not read (set recursiveFileLookup=true)`]
      : []),
    ...suchAs(find("outside-partitions"), "file", "outside the partition folders not read"),
  ];
}

async function globSurprises(glob: string, find: FindMissed): Promise<string[]> {
  const matches = await compileGlob(glob);
  const matchesAnyCase = await compileGlob(glob, true);
  const byCase = find("filter", (name) => matchesAnyCase(name) && !matches(name));
  const surprises = suchAs(byCase, "name", "missed by letter case");

  for (const form of globForms(glob).slice(1)) {
    const matchesForm = await compileGlob(form);
    const byAccent = find("filter", (name) => matchesForm(name) && !matches(name));
    surprises.push(
      ...suchAs(
        byAccent,
        "name",
        "missed because pathGlobFilter, as in Spark, tells composed from decomposed accents (use --search)",
      ),
    );
  }

  const unspaced = glob.trim().replace(/\s*,\s*/g, ",");
  if (unspaced !== glob) {
    const matchesUnspaced = await compileGlob(unspaced).catch(() => matches);
    const bySpace = find("filter", matchesUnspaced);
    surprises.push(...suchAs(bySpace, "name", "missed by a space in pathGlobFilter"));
  }
  if (glob.includes("/"))
    surprises.push("pathGlobFilter is tested on bare names, so one with a / matches nothing");
  return surprises;
}

/** All the surprises in one sentence. */
export async function findSurprise(scan: Scan): Promise<string | undefined> {
  const { walk, options, index } = scan;
  const find = missedIn(scan);
  const surprises = placeSurprises(find);
  if (options.pathGlobFilter !== undefined) {
    surprises.push(...(await globSurprises(options.pathGlobFilter, find)));
    const advice = options.archives
      ? "it is tested on the archives, and archivePathFilter on their members"
      : "write it like *.jpg or *.{jpg,png}";
    if (!index.rows.length && !surprises.length && find("filter"))
      surprises.push(`pathGlobFilter matches no name; ${advice}`);
  }
  surprises.push(...suchAs(walk.inputs.missedByCase, "name", "missed by letter case"));
  surprises.push(...inputTraps(scan));
  if (options.ignoredPathSegmentRegex === undefined) {
    const hidden = find("hidden", (name) => name[0] === "_" && !HOUSEKEEPING.test(name));
    surprises.push(...suchAs(hidden, "name", "hidden by a leading _"));
  }
  return surprises.length ? `${surprises.join("; ")}.` : undefined;
}

/** No row at all, because of where the files lie, must not pass as a finished job. An empty folder may. */
export function refuseNothingRead(scan: Scan | undefined, task: string): void {
  if (!scan || scan.index.rows.length) return;
  const counts = countSkipped(scan);
  const deeper = counts[Verdict.Subfolder];
  const missed = deeper || counts[Verdict.OutsidePartitions];
  if (!missed) return;
  const [entry] = skippedEntries(scan, deeper ? "subfolder" : "outside-partitions");
  const where = deeper ? "in subfolders" : "outside the partition folders";
  throw new BinaryFileError(
    `There is no row to ${task}: Spark does not read the ${plural(missed, "file")} ${where}, such as ${entryPath(scan.walk.entries, entry)}. Use --auto, or --recursive (the option recursiveFileLookup=true).`,
  );
}
