// Writes the roles of folder levels as a `--layout`.
import { sameName } from "../../table/types";
import { compileFolderPatterns, parseFolderPattern } from "../patterns";
import { findRoles, type DataFolder, type Roles } from "./levels";

const ROLES = ["split", "label"] as const;
/** A folder that needs more patterns than this is too irregular to trust. */
const MOST_PATTERNS = 4;

/** `spell` gives the levels that have no role. */
function toPattern(roles: Roles, length: number, spell: (depth: number) => string): string {
  const levels = Array.from({ length }, (_, depth) => {
    const role = ROLES.find((each) => roles[each] === depth);
    return role ? `{${role}}` : spell(depth);
  });
  return levels.join("/");
}

function lengthOf({ split = -1, label = -1 }: Roles): number {
  return Math.max(split, label) + 1;
}

/** The folders to which the layout gives other values than their roles do. */
function misread(layout: string[], folders: DataFolder[], roles: Roles[]): number[] {
  const match = compileFolderPatterns(layout.map(parseFolderPattern));
  return [...folders.keys()].filter((i) => {
    const { levels } = folders[i];
    const captures = match(levels);
    return ROLES.some((role) => captures?.get(role) !== levels[roles[i][role] ?? -1]);
  });
}

/** The shortest pattern, made of a misread folder's own names, that mends it and harms no other. */
function exceptionFor(
  layout: string[],
  wrong: number[],
  folders: DataFolder[],
  roles: Roles[],
): string | undefined {
  const { levels } = folders[wrong[0]];
  const stillWrong = new Set(wrong.slice(1));
  for (let length = Math.max(1, lengthOf(roles[wrong[0]])); length <= levels.length; length++) {
    if (levels.slice(0, length).some((name) => /[{}*\\]/.test(name))) return undefined;
    const pattern = toPattern(roles[wrong[0]], length, (depth) => levels[depth]);
    if (misread([pattern, ...layout], folders, roles).every((i) => stillWrong.has(i)))
      return pattern;
  }
  return undefined;
}

function withExceptions(
  usual: string,
  folders: DataFolder[],
  roles: Roles[],
): string[] | undefined {
  const layout = [usual];
  while (layout.length <= MOST_PATTERNS) {
    const wrong = misread(layout, folders, roles);
    if (!wrong.length) return layout;
    const exception = exceptionFor(layout, wrong, folders, roles);
    if (exception === undefined) return undefined;
    layout.unshift(exception);
  }
  return undefined;
}

/** Patterns that give every folder exactly its roles, as few as can be found. */
function toLayout(folders: DataFolder[], roles: Roles[]): string[] | undefined {
  const usual = new Set(roles.map((each) => toPattern(each, lengthOf(each), () => "*")));
  usual.delete("");
  if (usual.size > 2 * MOST_PATTERNS) return undefined;
  let best: string[] | undefined;
  for (const pattern of [...usual].sort((a, b) => b.length - a.length)) {
    const layout = withExceptions(pattern, folders, roles);
    if (layout && layout.length < (best?.length ?? Infinity)) best = layout;
    if (best?.length === 1) break;
  }
  return best;
}

/** `taken` are the columns that the table gets from elsewhere. */
export function guessLayout(folders: DataFolder[], taken: string[]): string[] | undefined {
  const isFree = (role: string): boolean => !taken.some((name) => sameName(name, role));
  const roles = findRoles(folders).map(({ split, label }) => ({
    split: isFree("split") ? split : undefined,
    label: isFree("label") ? label : undefined,
  }));
  return (
    toLayout(folders, roles) ??
    toLayout(
      folders,
      roles.map(({ split }) => ({ split })),
    )
  );
}
