// What was guessed, in one sentence.
import { nameOf } from "../../base/locations";
import { formatCount, plural } from "../../base/words";
import { Verdict } from "../../scan/reasons";
import { countSkipped } from "../../scan/skipped";
import type { LoadedDataset } from "../load";
import { columnsIn, folderColumns } from "../patterns";

const MOST_NAMED = 3;

function listed(names: string[]): string {
  const shown =
    names.length > MOST_NAMED
      ? [...names.slice(0, MOST_NAMED - 1), `${formatCount(names.length - MOST_NAMED + 1)} more`]
      : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

function labelSource(paths: string[]): string {
  const names = [...new Set(paths.map(nameOf))];
  return names.length === 1 && paths.length > 1
    ? `${formatCount(paths.length)} files named ${names[0]}`
    : listed(names);
}

function describeColumns({ dataset, scan, table }: LoadedDataset): string[] {
  if (!dataset || !scan) return [];
  const { choices, joins, sidecars, hub } = dataset;
  const sources: [string[], string][] = [
    [folderColumns(choices.layout), "the folders"],
    [columnsIn(choices.nameLayout), "the file names"],
    [hub?.splitColumn ? ["split"] : [], hub?.config.origin ?? ""],
    ...joins.map(({ columns, matchings }): [string[], string] => [
      columns.map(({ field }) => field.name),
      labelSource(matchings.map(({ file }) => file.path)),
    ]),
    [sidecars.map(({ extension }) => extension), "sidecar files"],
  ];
  const added = sources
    .filter(([names]) => names.length)
    .map(([names, source]) => `${listed(names)} from ${source}`);
  return [
    ...(added.length ? [`Added ${added.join("; ")}.`] : []),
    ...(table.classColumns?.length ? [`Named the classes of ${listed(table.classColumns)}.`] : []),
  ];
}

function describeLeftOut({ dataset, scan }: LoadedDataset): string | undefined {
  if (!dataset || !scan) return undefined;
  const leftOut = countSkipped(scan)[Verdict.NotData];
  if (!leftOut) return undefined;
  const what = dataset.hub?.others.length ? `of the config ${dataset.hub.config.name}` : "data";
  return `Left out ${plural(leftOut, "file")} that ${leftOut === 1 ? "is" : "are"} not ${what}.`;
}

function joined(sentences: (string | undefined)[]): string | undefined {
  return sentences.filter(Boolean).join(" ") || undefined;
}

/** The guess's own note, where the added columns come from, and what is left out. */
export function describeGuess(note: string | undefined, loaded: LoadedDataset): string | undefined {
  return joined([note, ...describeColumns(loaded), describeLeftOut(loaded)]);
}

/** For a line that counts the skipped files anyway: it names them only if nothing else was chosen. */
export function describeGuessBriefly(
  note: string | undefined,
  loaded: LoadedDataset,
): string | undefined {
  return joined([note, ...describeColumns(loaded)]) ?? describeLeftOut(loaded);
}
