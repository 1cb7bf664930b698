// A join of label files as a table for Spark. A join that Spark cannot repeat is refused.
import { splitMemberPath } from "../../base/archivePaths";
import { escapeGlob } from "../../base/glob";
import type { LabelJoin } from "../../dataset/labels/join";
import type { Matching } from "../../dataset/labels/matching";
import type { LabelFile } from "../../formats/labels/labelFile";
import type { Scan } from "../../scan/scan";
import type { Storages } from "../../storage/port/storage";
import { entryPath } from "../../table/fileIndex";
import { sameName, type DataType } from "../../table/types";
import { escapePath } from "../plan";
import {
  alias,
  call,
  cast,
  column,
  takeName,
  typeText,
  type Expression,
  type Frame,
  type Operation,
  type Read,
} from "../trees";
import { unlikeHere, type LabelTable } from "./facts";
import { keyRules, type KeyRule } from "./keyRules";
import type { KeyedFile, Spell } from "./keyScopes";
import { createTrial, lineFinder } from "./keyTrial";
import { labelReader, TEXT, trimmedValue } from "./labelReaders";

interface LabelColumn {
  /** As the files name it, and as the table does. */
  written: string;
  name: string;
  /** Of one line's value. */
  type: DataType;
}

interface ReadFile extends KeyedFile {
  read: Read;
  /** By the table's columns; undefined for one that the file lacks. */
  values: (Expression | undefined)[];
}

function columnsOf({ columns, names, lists }: LabelJoin): LabelColumn[] {
  return columns.map(({ field: { name, type } }, i) => ({
    written: names[i],
    name,
    type: lists && type.kind === "array" ? type.element : type,
  }));
}

/** Spark is given a member's archive, and picks the member by its path. */
function locate({ path }: LabelFile, spell: Spell): Pick<Read, "paths" | "options"> {
  const inside = splitMemberPath(path);
  const location = inside?.archive ?? path;
  const spelled = spell(location) === `file:${location}` ? location : spell(location);
  return {
    paths: [escapePath(spelled.replace(/^file:\/(?=[a-z]:)/i, ""))],
    options: inside ? { archivePathFilter: escapeGlob(inside.member) } : {},
  };
}

function refuseUnreachable({ path, dialect }: LabelFile, { options }: Scan): void {
  if (!splitMemberPath(path)) return;
  if (!options.archives || dialect.format === "parquet" || dialect.encoding !== "UTF-8")
    throw unlikeHere(
      path,
      "code reads a label file in an archive only if it is CSV or JSON in UTF-8, and the table reads archives too",
      "Unpack that file",
    );
}

async function readFile(
  matching: Matching,
  columns: LabelColumn[],
  storages: Storages,
  spell: Spell,
): Promise<ReadFile> {
  const { file } = matching;
  const isKey = (place: number): boolean =>
    place === matching.column || place === matching.splitColumn;
  const wanted = file.names.map((name, place) =>
    isKey(place) ? TEXT : columns.find(({ written }) => sameName(written, name))?.type,
  );
  const reader = await labelReader(file, wanted, storages);
  const { format, options, schema } = reader;
  const values = columns.map(({ written, type }) => {
    const place = file.names.findIndex((name) => sameName(name, written));
    if (place < 0) return undefined;
    const value = reader.value(place);
    return isKey(place) && type.kind !== "string" ? cast(value, typeText(type)) : value;
  });
  const texts = file.names.map((_, place) => isKey(place) && trimmedValue(file, reader, place));
  const located = locate(file, spell);
  return {
    matching,
    folders: new Set(),
    text: (place) => texts[place] as Expression,
    read: { format, options: { ...options, ...located.options }, schema, paths: located.paths },
    values,
  };
}

function noteFolders(join: LabelJoin, { index }: Scan, files: KeyedFile[]): void {
  const findLine = lineFinder(join);
  for (const entry of index.rows) {
    for (const line of join.linesOf(entry))
      files[findLine(line)[0]].folders.add(index.entries.folderOf[entry]);
  }
}

function chooseRule(
  join: LabelJoin,
  scan: Scan,
  files: KeyedFile[],
  spell: Spell,
): { rule: KeyRule; repeats: boolean } {
  const attempt = createTrial(join, scan.index.rows);
  const misfits: number[] = [];
  for (const rule of keyRules(scan, files, spell)) {
    const { misfit, repeats } = attempt(rule);
    if (misfit === undefined) return { rule, repeats };
    misfits.push(misfit);
  }
  // The rule that got furthest shows the real obstacle.
  const example = Math.max(...misfits);
  const [line = 0] = join.linesOf(example);
  throw unlikeHere(
    join.matchings[lineFinder(join)(line)[0]].file.path,
    `its keys name files in a way that Spark cannot repeat, as for ${entryPath(scan.index.entries, example)}`,
    "Spell each key exactly as the path from the label file's folder",
  );
}

function holdsMap(type: DataType): boolean {
  if (type.kind === "array") return holdsMap(type.element);
  if (type.kind === "struct") return type.fields.some((each) => holdsMap(each.type));
  return type.kind === "map";
}

function refuseListsOfMaps({ lists, matchings }: LabelJoin, columns: LabelColumn[]): void {
  const found = lists && columns.find(({ type }) => holdsMap(type));
  if (found)
    throw unlikeHere(
      matchings[0].file.path,
      `some file has several lines, and Spark cannot put the maps of the column ${found.written} in order`,
      "Give each file one line",
    );
}

/** Gathers each key's lines into lists, in the order of the files. */
function gatherLists(key: string, names: string[], repeats: boolean): Operation[] {
  const taken = [key, ...names];
  const line = takeName("_line", taken);
  const lines = takeName("_lines", taken);
  const values = names.map((name) => column(name));
  const number = alias(call("monotonically_increasing_id"), line);
  const firstOfEach: Operation = {
    kind: "aggregate",
    groups: [column(key), ...values],
    values: [alias(call("min", column(line)), line)],
  };
  const inOrder = call("sort_array", call("collect_list", column(line)));
  const lists = names.map((name) => alias(column(lines, name), name));
  return [
    { kind: "withColumn", name: line, value: call("struct", number, ...values) },
    ...(repeats ? [firstOfEach] : []),
    { kind: "aggregate", groups: [column(key)], values: [alias(inOrder, lines)] },
    { kind: "select", columns: [column(key), ...lists] },
  ];
}

/** Grouping keeps a repeated line from adding a row. It also hides the label file's own `_metadata`. */
function firstLine(key: Expression, values: Expression[], names: string[]): Operation {
  const firsts = values.map((value, i) => alias(call("first", value), names[i]));
  return { kind: "aggregate", groups: [key], values: firsts };
}

export async function labelTable(
  join: LabelJoin,
  scan: Scan,
  storages: Storages,
  spell: Spell,
): Promise<LabelTable> {
  const columns = columnsOf(join);
  const names = columns.map(({ name }) => name);
  refuseListsOfMaps(join, columns);
  for (const { file } of join.matchings) refuseUnreachable(file, scan);
  const files: ReadFile[] = [];
  for (const matching of join.matchings)
    files.push(await readFile(matching, columns, storages, spell));
  noteFolders(join, scan, files);
  const { rule, repeats } = chooseRule(join, scan, files, spell);

  const comment = join.lists
    ? "One row for each file, with its lines of labels as lists"
    : "One row of labels for each file";

  function frame(key: string, options: Read["options"]): Frame {
    const named = { name: "labels", comment };
    const reads = files.map(({ read }) => ({ ...read, options: { ...options, ...read.options } }));
    const keys = rule.ofLines.map(({ spark }) => alias(spark, key));
    if (files.length === 1 && !join.lists) {
      const values = files[0].values as Expression[];
      return { ...named, source: reads[0], operations: [firstLine(keys[0], values, names)] };
    }
    const [first, ...others] = files.map(({ values }, i): Frame => {
      const present = values.flatMap((value, place) => (value ? alias(value, names[place]) : []));
      const select: Operation = { kind: "select", columns: [keys[i], ...present] };
      return { name: "lines", source: reads[i], operations: [select] };
    });
    const values = names.map((name) => column(name));
    const gather = join.lists
      ? gatherLists(key, names, repeats)
      : [firstLine(column(key), values, names)];
    const union: Operation[] = others.length ? [{ kind: "union", others }] : [];
    return { ...named, source: first, operations: [...union, ...gather] };
  }
  return { columns: names, frame, keyOfFile: rule.ofFile.spark };
}
