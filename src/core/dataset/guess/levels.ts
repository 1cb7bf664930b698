// Finds, for each folder of data, the level that holds its split and the level that holds its class.
import { splitNamedIn } from "../../base/splits";
import {
  isNoClass,
  isNumberedClass,
  isPlainSplitName,
  isStructureName,
  judgeSiblings,
  type Siblings,
} from "./folderNames";

export interface DataFolder {
  levels: string[];
  files: number;
}

/** The places in `levels`. */
export interface Roles {
  split?: number;
  label?: number;
}

interface Node {
  children: Map<string, Node>;
  /** Here and below. */
  files: number;
  siblings?: Siblings;
}

/** A level counts only if at least this share of the files has it. */
const LEAST_SHARE = 2 / 3;
/** This many folders with one file each are ids, not classes. */
const MOST_SINGLE_FILE_CLASSES = 20;

function buildTree(folders: DataFolder[]): Node {
  const root: Node = { children: new Map(), files: 0 };
  for (const { levels, files } of folders) {
    let node = root;
    for (const name of levels) {
      if (!node.children.has(name)) node.children.set(name, { children: new Map(), files: 0 });
      node = node.children.get(name)!;
      node.files += files;
    }
  }
  return root;
}

/** Judges every set of siblings, and collects the names that are classes. */
function judgeTree(node: Node, name: string, underSplit: boolean, classes: Set<string>): void {
  const names = [...node.children.keys()];
  if (names.length > 1) node.siblings = judgeSiblings(names, name, underSplit);
  else if (names.length && !underSplit && isPlainSplitName(names[0])) node.siblings = "splits";
  const areIds =
    names.length > MOST_SINGLE_FILE_CLASSES &&
    [...node.children.values()].every(({ files }) => files === 1);
  if (areIds) node.siblings = "other";
  for (const [childName, child] of node.children) {
    if (node.siblings === "classes") classes.add(childName);
    const isSplit = node.siblings === "splits" && splitNamedIn(childName) !== undefined;
    judgeTree(child, childName, underSplit || isSplit, classes);
  }
}

interface PathReading {
  split?: number;
  /** Every level that looks like a class. */
  classLevels: number[];
  /** It is meant to have no class, as `test` beside `cat` and `dog`. */
  unlabelled: boolean;
}

function readLevels(root: Node, levels: string[], classes: Set<string>): PathReading {
  const reading: PathReading = { classLevels: [], unlabelled: false };
  let parent = root;
  for (const [depth, name] of levels.entries()) {
    const node = parent.children.get(name)!;
    // A split may hold only one of the classes. A name that repeats its parent's is a wrapper.
    const isLoneClass = !parent.siblings && classes.has(name) && name !== levels[depth - 1];
    if (parent.siblings === "splits") {
      const wraps = !splitNamedIn(name) && (node.siblings === "splits" || isStructureName(name));
      if (!wraps) reading.split ??= depth;
    } else if (parent.siblings === "classes" && isNoClass(name)) {
      return { ...reading, unlabelled: true };
    } else if (parent.siblings === "classes" || isLoneClass) {
      reading.classLevels.push(depth);
    }
    parent = node;
  }
  return reading;
}

/** Cities, speakers and recordings are kept within one split. Classes are not. */
function areKeptApart(namesBySplit: Set<string>[]): boolean {
  const names = namesBySplit.flatMap((each) => [...each]);
  return (
    namesBySplit.length > 1 && new Set(names).size === names.length && !names.every(isNumberedClass)
  );
}

/** When unsure it finds no class: a wrong label is worse than none. */
export function findRoles(folders: DataFolder[]): Roles[] {
  const root = buildTree(folders);
  const classes = new Set<string>();
  judgeTree(root, "", false, classes);
  const readings = folders.map(({ levels }) => readLevels(root, levels, classes));
  const filesWhere = (test: (reading: PathReading, i: number) => boolean): number =>
    folders.reduce((sum, { files }, i) => (test(readings[i], i) ? sum + files : sum), 0);

  const hasSplits = filesWhere(({ split }) => split !== undefined) * 2 >= filesWhere(() => true);
  const splitOf = ({ split }: PathReading, i: number): string | undefined =>
    split === undefined ? undefined : folders[i].levels[split];
  const classesBySplit = new Map<string | undefined, Set<string>>();
  for (const [i, reading] of readings.entries()) {
    if (!reading.classLevels.length) continue;
    const split = splitOf(reading, i);
    const names = classesBySplit.get(split) ?? new Set();
    names.add(folders[i].levels[reading.classLevels[0]].toLowerCase());
    classesBySplit.set(split, names);
  }
  const expected = filesWhere(
    (reading, i) => !reading.unlabelled && classesBySplit.has(splitOf(reading, i)),
  );
  const hasClasses =
    expected > 0 &&
    !areKeptApart([...classesBySplit.values()]) &&
    filesWhere(({ classLevels }) => classLevels.length === 1) >= expected * LEAST_SHARE;
  return readings.map(({ split, classLevels }) => ({
    split: hasSplits ? split : undefined,
    label: hasClasses ? classLevels[0] : undefined,
  }));
}
