// Splits and labels from plain folder names, at any depth. Each level is judged by the names that
// stand side by side there, as guessing does.
import {
  isNoClass,
  isPlainSplitName,
  judgeSiblings,
  type Siblings,
} from "../dataset/guess/folderNames";
import type { Subjects } from "./subjects";

export interface Placement {
  split?: string;
  /** By what gives it: a column's name, or `folder`. */
  labels: Record<string, string>;
}

export type PlacementOf = (row: number) => Placement;

interface Folder {
  inside: Map<string, Folder>;
  /** What the folders inside it are. */
  holds?: Siblings | "one";
}

function treeOf({ foldersOf }: Subjects, rowCount: number): Folder {
  const root: Folder = { inside: new Map() };
  for (let row = 0; row < rowCount; row++) {
    let folder = root;
    for (const name of foldersOf(row)) {
      if (!folder.inside.has(name)) folder.inside.set(name, { inside: new Map() });
      folder = folder.inside.get(name)!;
    }
  }
  return root;
}

interface Names {
  classes: Set<string>;
  /** Those that are the only folder in theirs, below a split. */
  lone: Set<string>;
}

function judge(folder: Folder, name: string, underSplit: boolean, found: Names): void {
  const names = [...folder.inside.keys()];
  if (!names.length) return;
  if (names.length > 1) folder.holds = judgeSiblings(names, name, underSplit);
  else folder.holds = !underSplit && isPlainSplitName(names[0]) ? "splits" : "one";
  for (const [childName, child] of folder.inside) {
    if (folder.holds === "classes") found.classes.add(childName);
    if (folder.holds === "one" && underSplit && !child.inside.size) found.lone.add(childName);
    judge(child, childName, underSplit || folder.holds === "splits", found);
  }
}

/** Judges every folder, and gives the names of the classes. A split may hold only one of them. */
function findClasses(root: Folder): Set<string> {
  const found: Names = { classes: new Set(), lone: new Set() };
  judge(root, "", false, found);
  const { classes, lone } = found;
  const areClasses = lone.size > 1 && judgeSiblings([...lone], "", true) === "classes";
  return areClasses ? new Set([...classes, ...lone]) : classes;
}

export function placementByFolders(subjects: Subjects, rowCount: number): PlacementOf {
  const root = treeOf(subjects, rowCount);
  const classes = findClasses(root);
  return (row) => {
    const placement: Placement = { labels: {} };
    let folder = root;
    for (const name of subjects.foldersOf(row)) {
      const isClass = folder.holds === "classes" || (folder.holds === "one" && classes.has(name));
      if (folder.holds === "splits") placement.split = name;
      else if (isClass && !isNoClass(name)) placement.labels.folder = name;
      folder = folder.inside.get(name)!;
    }
    return placement;
  };
}
