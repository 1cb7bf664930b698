// Tells the papers around the data from the data. A kind of data is never dropped: a folder of JSON files is its own data.
import { ancestorsOf, stemOf } from "../../base/locations";
import { wordsOf } from "../../base/splits";
import { entryName } from "../../table/fileIndex";
import type { Sidecars } from "../sidecars";
import {
  CONFIGURATION,
  countByFolder,
  groupBy,
  isClutter,
  type Survey,
  type Suspect,
} from "./survey";

const ANNOTATION_WORD =
  /^(annotations?|annot?s?|labels?|imagesets?|sets|meta|metadata|splits?|lists?|gt|groundtruth|attributes|parts)$/;
const ANNOTATION_NAME =
  /submission|annotation|^(labels?|metadata|meta|classes|classnames|categories|label_?map|captions|instances|dataset|dataset[_-](infos?|meta|metadata|dict)|list_\w+|synsets|config|params|requirements|manifest|(train|val|valid|test|trainval)([_-]?(labels?|list|meta|metadata))?)\.\w+$/i;
/** More files of one extension than this, in one place, are data. */
const MOST_LOOSE_PAPERS = 8;
const MOST_CONFIGURATION_FILES = 20;

function inAnnotationFolder({ levels }: Survey, { folder }: Suspect): boolean {
  return levels[folder].some((name) => wordsOf(name).some((word) => ANNOTATION_WORD.test(word)));
}

/** Whether nearly all of them are named after a data file, as `a.xml` and `a.jpg.json` are after `a.jpg`. */
function nameDataFiles({ walk, plain }: Survey, files: Suspect[]): boolean {
  if (files.length * 5 < plain.length) return false;
  const unmatched = new Set(files.map(({ name }) => stemOf(name)));
  const distinct = unmatched.size;
  for (const entry of plain) {
    const name = entryName(walk.entries, entry);
    unmatched.delete(name);
    unmatched.delete(stemOf(name));
  }
  return unmatched.size * 5 <= distinct;
}

/** The folders that hold less data than their subfolders do. */
function foldersAboveData({ walk: { entries } }: Survey, data: Uint32Array): Set<number> {
  const counts = countByFolder(entries, data);
  const below = new Map<string, number>();
  for (const [id, { path }] of entries.folders.entries()) {
    for (const above of counts[id] ? ancestorsOf(path) : [])
      below.set(above, (below.get(above) ?? 0) + counts[id]);
  }
  return new Set(
    [...counts.keys()].filter((id) => (below.get(entries.folders[id].path) ?? 0) > counts[id]),
  );
}

/** READMEs and licences, unless the folder is a collection of them. */
function papersByName(survey: Survey, rows: Suspect[]): Suspect[] {
  const named = rows.filter(({ isPaperByName }) => isPaperByName);
  const others = survey.plain.length + rows.length - named.length;
  const areData = !others || (named.length > MOST_LOOSE_PAPERS && named.length > 2 * others);
  return areData ? named.filter(({ name }) => isClutter(name)) : named;
}

/** Annotations, which only certain data can have. */
function annotations(survey: Survey, files: Suspect[], sidecars: Sidecars[]): Suspect[] {
  if (!survey.plain.length) return [];
  const { folderOf } = survey.walk.entries;
  return [...groupBy(files, ({ extension }) => extension)].flatMap(([extension, group]) => {
    const pairs = sidecars.find((each) => each.extension === extension);
    if (!pairs && nameDataFiles(survey, group)) return group;
    const withSidecars = new Set(pairs?.walked.map((entry) => folderOf[entry]));
    return [...groupBy(group, ({ folder }) => folder)].flatMap(([folder, here]) =>
      withSidecars.has(folder) || inAnnotationFolder(survey, here[0]) ? here : [],
    );
  });
}

/** What is left: a few files are papers by their name, their extension, or because they lie above the data. */
function loosePapers(survey: Survey, files: Suspect[]): Suspect[] {
  const unnamed = files.filter(({ name }) => !ANNOTATION_NAME.test(name));
  const [main = []] = [...groupBy(unnamed, ({ extension }) => extension).values()].sort(
    (a, b) => b.length - a.length,
  );
  const mainIsData = main.length > survey.plain.length;
  if (!mainIsData && !survey.plain.length) return [];
  const data = mainIsData ? Uint32Array.from(main, ({ entry }) => entry) : survey.plain;
  const above = foldersAboveData(survey, data);

  return [...groupBy(files, ({ extension }) => extension)].flatMap(([extension, group]) => {
    const isData = mainIsData && extension === main[0].extension;
    if (!isData && CONFIGURATION.has(extension) && group.length <= MOST_CONFIGURATION_FILES)
      return group;
    return [...groupBy(group, ({ folder }) => folder)].flatMap(([folder, here]) => {
      const named = here.filter(({ name }) => ANNOTATION_NAME.test(name));
      if (isData) return above.has(folder) && named.length <= MOST_LOOSE_PAPERS ? named : [];
      if (above.has(folder) && here.length <= MOST_LOOSE_PAPERS) return here;
      return named.length <= MOST_LOOSE_PAPERS ? named : [];
    });
  });
}

export interface SortedSuspects {
  papers: Suspect[];
  data: Suspect[];
}

/** Sorts the suspects that would give rows and are no sidecars. */
export function findPapers(survey: Survey, sidecars: Sidecars[]): SortedSuspects {
  const settled = new Set(sidecars.flatMap(({ walked }) => walked));
  const papers: Suspect[] = [];
  const open = (): Suspect[] =>
    survey.suspects.filter(({ entry, isRow }) => isRow && !settled.has(entry));
  function settle(found: Suspect[]): void {
    for (const paper of found) {
      settled.add(paper.entry);
      papers.push(paper);
    }
  }
  settle(papersByName(survey, open()));
  settle(annotations(survey, open(), sidecars));
  settle(loosePapers(survey, open()));
  return { papers, data: open() };
}
