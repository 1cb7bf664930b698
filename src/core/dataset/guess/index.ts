// One click, and `--auto`: chooses how to read a folder so that it shows its data and its labels.
import { READ_FORMATS } from "../../base/formats";
import { extensionOf } from "../../base/locations";
import { optionValue, tidyChoices, withOptions, type Query, type Reading } from "../../base/query";
import { isAlwaysHidden } from "../../scan/hidden";
import { ARCHIVE_OPTIONS } from "../../scan/options";
import { Verdict } from "../../scan/reasons";
import { judgeWalk, type Scan } from "../../scan/scan";
import { HOUSEKEEPING } from "../../scan/surprises";
import type { Walk } from "../../scan/walkRecord";
import { createContext } from "../../sources/load";
import { entryName } from "../../table/fileIndex";
import { keepMarked } from "../../table/table";
import { parseChoices } from "../choices";
import { scanDataset } from "../datasetScan";
import { holdsOnlyArchives, mayOpenArchives } from "./archives";
import { guessContents, guessLayouts, type ChoiceSettings, type Contents } from "./choices";
import { guessHub } from "./hub";
import { adjustOptions, fixesFor, RECURSIVE } from "./sparkOptions";
import { DESCRIBING } from "./survey";
import { detectReading } from "./tables";

export interface GuessSettings extends Pick<ChoiceSettings, "signal" | "quick"> {
  /** False if the format was given. */
  detectFormat: boolean;
  /** Lists the query's paths. It is asked several times, so it should keep its last walk. */
  walkWith(query: Query): Promise<Walk>;
}

export interface Guess {
  reading: Reading;
  /** Which reader option was set, and why. `describeGuess` adds the columns. */
  note?: string;
  /** Why a file that looked like labels was not used. */
  doubts: string[];
}

type Options = Reading["options"];

function scanner(
  query: Query,
  { walkWith, signal }: GuessSettings,
): (options: Options) => Promise<Scan> {
  return async (options) => {
    const tried = { ...query, options };
    const context = createContext(tried, signal);
    return judgeWalk(await walkWith(tried), context.options, context.storages);
  };
}

async function contentsOf(query: Query, settings: GuessSettings): Promise<Contents> {
  const { options, storages } = createContext(query, settings.signal);
  const given = tidyChoices(query.dataset) ?? {};
  // A key may be given for label files that are yet to be found.
  const choices = parseChoices({ ...query, dataset: { ...given, labelsKey: undefined } });
  const everyFolder = { options: { ...options, recursiveFileLookup: true }, storages };
  const all = await scanDataset(await settings.walkWith(query), choices, everyFolder);
  return guessContents(all, given, { ...settings, storages });
}

function shareRead({ verdicts }: Scan, data: Uint32Array): number {
  let read = 0;
  for (let i = 0; i < data.length; i++) read += Number(verdicts[data[i]] === Verdict.Row);
  return data.length ? read / data.length : 1;
}

interface Reach {
  options: Options;
  note?: string;
  /** Whether a layout would read the same files, and cost no partition column. */
  takesLayout: boolean;
}

/** Spark's own options, unless they fail or miss most of the data, and one option mends that. */
async function reachData(query: Query, data: Uint32Array, settings: GuessSettings): Promise<Reach> {
  const scanWith = scanner(query, settings);
  const [plain] = await Promise.allSettled([scanWith(query.options)]);
  const scan = plain.status === "fulfilled" ? plain.value : undefined;
  const share = scan ? shareRead(scan, data) : 0;
  const asGiven = {
    options: query.options,
    takesLayout: share === 1 && !scan?.index.partitions.length,
  };
  if (share > 0.5) return asGiven;
  for (const fix of plain.status === "rejected" ? fixesFor(plain.reason) : [RECURSIVE]) {
    const [[name, value]] = Object.entries(fix.options);
    if (optionValue(query.options, name) !== undefined) continue;
    const options = withOptions(query.options, fix.options);
    const mended = await scanWith(options).catch(() => undefined);
    if (!mended || shareRead(mended, data) < 1) continue;
    const why = scan
      ? "The data is in subfolders"
      : "Spark's defaults fail on these partition folders";
    return {
      options,
      note: `${why}, so ${name} was set to ${value}.`,
      takesLayout: fix === RECURSIVE,
    };
  }
  return asGiven;
}

async function guessFiles(query: Query, settings: GuessSettings): Promise<Guess> {
  const contents = await contentsOf(query, settings);
  const { format } = query;
  const { choices, data, doubts } = contents;
  if (choices.layout) {
    const dataset = tidyChoices({ ...choices, ...guessLayouts(contents) });
    return { reading: { format, options: query.options, dataset }, doubts };
  }
  const reach = await reachData(query, data, settings);
  const layouts = reach.takesLayout ? guessLayouts(contents) : {};
  const dataset = tidyChoices({ ...choices, ...layouts });
  // A layout reads subfolders by itself, but it would first try the partitions that were found wanting.
  const hasPartitionNames = contents.survey.walk.folders.some(({ path }) => path.includes("="));
  if (layouts.layout && !hasPartitionNames)
    return { reading: { format, options: query.options, dataset }, doubts };
  return { reading: { format, options: reach.options, dataset }, note: reach.note, doubts };
}

/** Cameras name files _DSC0001.JPG, which Spark hides. A folder or a marker with such a name counts only when nothing else is there. */
function hidesMostFiles({ entries, order, verdicts, hiddenFolders }: Walk): boolean {
  const hidden = Array.from(keepMarked(order, verdicts, Verdict.Hidden));
  const underscored = hidden.filter((entry) => {
    const name = entryName(entries, entry);
    return name[0] === "_" && !isAlwaysHidden(name) && !HOUSEKEEPING.test(name);
  });
  if (!underscored.length) return false;
  const shown = keepMarked(order, verdicts, Verdict.Row).length;
  const isData = (entry: number): boolean =>
    !hiddenFolders.has(entry) && !DESCRIBING.has(extensionOf(entryName(entries, entry)));
  return !shown || underscored.filter(isData).length > shown;
}

async function withUnderscoredNames(
  query: Query,
  settings: GuessSettings,
): Promise<Guess | undefined> {
  if (optionValue(query.options, "ignoredPathSegmentRegex") !== undefined) return undefined;
  if (!hidesMostFiles(await settings.walkWith(query))) return undefined;
  const options = withOptions(query.options, { ignoredPathSegmentRegex: "^\\." });
  const guess = await guessFiles({ ...query, options }, settings);
  const note = "Spark hides names that start with _, so ignoredPathSegmentRegex was set to ^\\..";
  return { ...guess, note: [note, guess.note].filter(Boolean).join(" ") };
}

async function guessFolder(query: Query, settings: GuessSettings): Promise<Guess> {
  return (await withUnderscoredNames(query, settings)) ?? guessFiles(query, settings);
}

async function withArchivesOpened(
  query: Query,
  settings: GuessSettings,
): Promise<Guess | undefined> {
  if (!mayOpenArchives(query) || !holdsOnlyArchives(await settings.walkWith(query)))
    return undefined;
  const options = withOptions(query.options, ARCHIVE_OPTIONS);
  const guess = await guessFolder({ ...query, options }, settings);
  return {
    ...guess,
    note: ["Archives are read as folders.", guess.note].filter(Boolean).join(" "),
  };
}

/** Whatever the query gives stands. */
export async function guessReading(given: Query, settings: GuessSettings): Promise<Guess> {
  let query = given;
  if (settings.detectFormat && !tidyChoices(given.dataset))
    query = { ...given, ...detectReading(await settings.walkWith(given), given.options) };
  const hub = await guessHub(given, query, settings);
  if (hub) return { ...hub, doubts: [] };
  const { format, dataset } = query;
  if (READ_FORMATS[format].rowPerFile)
    return (await withArchivesOpened(query, settings)) ?? guessFolder(query, settings);
  if (!READ_FORMATS[format].listed || dataset?.hub)
    return { reading: { format, options: query.options, dataset }, doubts: [] };
  const { options, note } = await adjustOptions(query.options, scanner(query, settings));
  return { reading: { format, options, dataset }, note, doubts: [] };
}
