// Guesses what a folder of files holds. Choices that were given stand.
import type { DatasetChoices } from "../../base/query";
import { isLabelFileName } from "../../formats/labels/read";
import type { Storages } from "../../storage/port/storage";
import { entryPath } from "../../table/fileIndex";
import { keepRows } from "../../table/table";
import { sameName } from "../../table/types";
import type { DatasetScan } from "../datasetScan";
import { parseLayout } from "../layouts";
import { columnsIn, folderColumns, parseNamePattern } from "../patterns";
import type { Sidecars } from "../sidecars";
import type { FoundLabels } from "./labelFiles";
import { guessLayout } from "./layout";
import { globsFor } from "./leaveOut";
import { guessNameLayout } from "./nameLayout";
import { findPapers, type SortedSuspects } from "./papers";
import { guessSidecars } from "./sidecars";
import { countByFolder, surveyFiles, type Survey, type Suspect } from "./survey";

/** These have the form of labels, but hold guesses or placeholders. */
const NO_LABELS =
  /submi(ssion|t)|predict|^preds?[._-]|^results?[._-]|^sample[._-]|^scores?[._-]|baseline/i;
const MOST_TABLES_AMONG_DATA = 20;

function mayHoldLabels({ name }: Suspect): boolean {
  return isLabelFileName(name) && !NO_LABELS.test(name);
}

export interface ChoiceSettings {
  storages: Storages;
  signal?: AbortSignal;
  /** Opens no label file, for a listing that is still under way. */
  quick?: boolean;
}

/** The files, sorted into data and what lies around it. */
export interface Contents {
  survey: Survey;
  /** Entries, in path order. */
  data: Uint32Array;
  /** All but the layouts. */
  choices: DatasetChoices;
  /** The columns that label files give, and that a layout should not give again. */
  taken: string[];
  doubts: string[];
}

/** A label file with an unusual name may be among the data, as long as such files are few. */
function labelCandidates(
  { suspects }: Survey,
  { data, papers }: SortedSuspects,
  sidecars: Sidecars[],
): Suspect[] {
  const tables = data.filter(mayHoldLabels);
  const excluded = new Set(sidecars.flatMap(({ walked }) => walked));
  for (const { entry } of tables.length > MOST_TABLES_AMONG_DATA ? tables : []) excluded.add(entry);
  const labelFiles = suspects.filter(
    (suspect) => mayHoldLabels(suspect) && !excluded.has(suspect.entry),
  );
  // Lists such as `a.jpg 3`, which Caffe made usual.
  const lists = papers.filter(
    ({ extension, isPaperByName }) => extension === "txt" && !isPaperByName,
  );
  return lists.length > MOST_TABLES_AMONG_DATA ? labelFiles : [...labelFiles, ...lists];
}

function dataEntries({ walk, plain }: Survey, others: Suspect[]): Uint32Array {
  if (!others.length) return plain;
  const isData = new Uint8Array(walk.entries.count);
  for (const entry of plain) isData[entry] = 1;
  for (const { entry } of others) isData[entry] = 1;
  return keepRows(walk.order, (entry) => isData[entry] === 1);
}

/** `all` reads every folder, and lacks the files that the given choices take. */
export async function guessContents(
  all: DatasetScan,
  given: DatasetChoices,
  { storages, signal, quick }: ChoiceSettings,
): Promise<Contents> {
  const survey = surveyFiles(all.scan);
  const { walk, levels } = survey;
  const sidecars = given.sidecar ? all.sidecars : await guessSidecars(survey, storages);
  const sorted = findPapers(survey, sidecars);

  const candidates = given.labels || quick ? [] : labelCandidates(survey, sorted, sidecars);
  let found: FoundLabels = { paths: [], names: [], complete: false, doubts: [] };
  if (candidates.length) {
    const { guessLabelFiles } = await import("./labelFiles");
    const tried = new Set(candidates);
    const named = dataEntries(
      survey,
      sorted.data.filter((suspect) => !tried.has(suspect)),
    );
    found = await guessLabelFiles(walk, named, candidates, {
      storages,
      signal,
      key: given.labelsKey,
    });
  }
  const labelPaths = new Set(found.paths);
  const isNoLabelFile = ({ entry }: Suspect): boolean =>
    !labelPaths.size || !labelPaths.has(entryPath(walk.entries, entry));
  const papers = sorted.papers.filter(isNoLabelFile);
  const data = sorted.data.filter(isNoLabelFile);
  const guessed: DatasetChoices = {
    labels: found.paths,
    sidecar: sidecars.map(({ extension }) => extension),
    leaveOut: globsFor(levels, papers, data),
  };
  return {
    survey,
    data: dataEntries(survey, data),
    choices: { ...guessed, ...given },
    taken: found.names.filter((name) => found.complete || !sameName(name, "split")),
    doubts: found.doubts,
  };
}

/** The layout, and the name layout where neither folders nor label files give a class. */
export function guessLayouts({ survey, data, choices, taken }: Contents): DatasetChoices {
  const { entries } = survey.walk;
  const counts = countByFolder(entries, data);
  const folders = survey.levels
    .map((levels, id) => ({ levels, files: counts[id] }))
    .filter(({ files }) => files);
  const named = choices.nameLayout ? columnsIn(parseNamePattern(choices.nameLayout)) : [];
  const layout = choices.layout ?? guessLayout(folders, [...taken, ...named]);
  const columns = folderColumns(parseLayout(layout ?? []));
  const hasSplits = columns.includes("split");
  const isLabelled =
    choices.labels?.length || choices.sidecar?.length || columns.length > Number(hasSplits);
  const nameLayout =
    choices.nameLayout ?? (isLabelled ? undefined : guessNameLayout(entries, data, hasSplits));
  return { layout, nameLayout };
}
