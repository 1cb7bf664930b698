// The facts that hold for any files, for paths that cannot be listed from here.
import { archiveTypeOf } from "../../base/archivePaths";
import { BinaryFileError } from "../../base/errors";
import { escapeGlob } from "../../base/glob";
import { nameOf, stemOf } from "../../base/locations";
import type { Query } from "../../base/query";
import { parseChoices } from "../../dataset/choices";
import { columnsIn, folderColumns } from "../../dataset/patterns";
import type { Pattern } from "../../scan/inputs";
import { resolveOptions } from "../../scan/options";
import { sameName } from "../../table/types";
import { readsArchives } from "../archives";
import { absolutePath } from "../plan";
import { takeName } from "../trees";
import { ALL_FORMS } from "./decoding";
import type { DatasetFacts } from "./facts";
import { rootPatternOf, textPattern } from "./paths";
import { anyCaseGlob } from "./sidecars";

/** The scheme and the host. A cluster may complete them, so they are not compared. */
const ORIGIN = /^(?:[a-z][a-z\d+.-]+:(?:\/\/[^/]*)?)?/i;
const ANY_ORIGIN = "[^/]*(?://[^/]*)?";

export function splitOrigin(path: string): { origin: string; rest: string } {
  const [origin] = ORIGIN.exec(path)!;
  return { origin, rest: path.slice(origin.length) };
}

/** As a cluster reads a path. `base` has neither the origin nor escapes. */
export function clusterPattern(path: string, literal = false): Pattern & { origin: string } {
  const { origin, rest } = splitOrigin(absolutePath(path));
  const names: string[] = [];
  for (const name of rest.split("/")) {
    if (name === "..") names.pop();
    else if (name && name !== ".") names.push(name);
  }
  const isGlob = (name: string): boolean => /[{[*?]/.test(name.replace(/\\./g, ""));
  const fixed = literal || !names.some(isGlob) ? names.length : names.findIndex(isGlob);
  const base = `/${names.slice(0, fixed).join("/")}`;
  return {
    origin,
    base: literal ? base : base.replace(/\\(.)/g, "$1"),
    glob: names.slice(fixed).join("/"),
  };
}

/** One glob for an input and its mirror and, in case it is a file, for what lies beside it. */
function sidecarGlob(path: string, literal: boolean | undefined, extension: string): string {
  const { origin, base, glob } = clusterPattern(path, literal);
  if (base === "/") return origin + base;
  const name = nameOf(base);
  const folder = escapeGlob(base.slice(0, base.length - name.length));
  const own = escapeGlob(name).replaceAll(",", "\\,");
  const choices = name === "images" ? [own, "labels"] : [own];
  if (!glob) choices.push(`${stemOf(own)}.${anyCaseGlob(extension)}`);
  const mirrored = folder.replace(/^(.*)\/images\//s, "$1/{images,labels}/");
  return origin + mirrored + (choices.length > 1 ? `{${choices.join(",")}}` : own);
}

/** All but the label files. `columns` are the table's own and, once known, those of its labels. */
export function assumedFacts(query: Query, columns: string[]): DatasetFacts {
  const { paths, literal, dataset } = query;
  // The label files' paths may be ones that this machine cannot make sense of.
  const labels = dataset?.labels?.map((path) => splitOrigin(path).rest || path);
  const choices = parseChoices({ ...query, dataset: { ...dataset, labels } });
  const taken = [...columns];
  for (const name of [...folderColumns(choices.layout), ...columnsIn(choices.nameLayout)]) {
    if ([...taken, "_metadata"].some((other) => sameName(other, name)))
      throw new BinaryFileError(
        `The table already has a column ${name}. Give the added one another name.`,
        "COLUMN_ALREADY_EXISTS",
      );
    taken.push(name);
  }
  const archives = readsArchives(query);
  const roots = paths.map((path) => {
    const { base } = clusterPattern(path, literal);
    return ANY_ORIGIN + textPattern(base) + (archives && archiveTypeOf(base) ? "!?" : "");
  });
  return {
    choices,
    rootPattern: rootPatternOf(roots, true),
    recursive: choices.layout.length > 0 || resolveOptions(query.options).recursiveFileLookup,
    archives,
    labelFiles: [],
    labels: [],
    sidecars: choices.sidecar.map((extension) => ({
      extension,
      column: takeName(extension, taken),
      paths: paths.map((path) => sidecarGlob(path, literal, extension)),
      anyCase: true,
      places: ["beside", "mirrored"],
      forms: ALL_FORMS,
      empty: [],
      emptyOwners: [],
    })),
  };
}
