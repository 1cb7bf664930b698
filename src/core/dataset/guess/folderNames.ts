// What the names of sibling folders say: that they are splits, classes, or neither.
import { splitNamedIn, wordsOf } from "../../base/splits";

export type Siblings = "splits" | "classes" | "other";

const anyOf = (words: string): RegExp => new RegExp(`^(${words.trim().split(/\s+/).join("|")})$`);

/** Words that say what files are, or what was done to them, but not what they show. */
const STRUCTURE_WORD = anyOf(`
  images? imgs? jpe?g jpgs? pngs? tiff? pictures? pics? photos? thumbs? thumbnails? previews? frames? scans?
  masks? labels? annotations? annots? segmentations? seg gt ground truth trimaps? depth rgb ir thermal
  audios? wavs? mp flac sounds? clips? recordings? videos? movies? docs? documents? pdfs? texts? txt json xml csv
  data datasets? files? media assets? raw processed originals? resized cropped augmented edited exports?
  inputs? outputs? targets? results? sources? src hr lr all full misc other tmp temp backup old new copy folder
  dcim downloads? desktop meta metadata examples? figures? archive`);
const STRUCTURE_NAME = /^(segmentation(class|object)|jpegimages|leftimg8bit|gtfine|gtcoarse)$/i;

/** Files that have no class yet. */
const UNLABELLED_WORD = anyOf(`
  unlabell?ed unknown unsorted unsup unclassified pred predict predictions? inference holdout extra samples? trainval`);

/** Numbered folders are classes only if called so: `class_3`, `c3`, WordNet's `n01440764`, or a bare small number. */
const CLASS_PREFIX = /^(class|label|category|cat|digit|grade|level|type|c|n|s)$/i;
const NUMBERED = /^(.*?)[ _.-]?(\d+)$/;
const YEAR = /^(19|20)\d\d$/;
const MONTH =
  /^(\d+[ _.-]*)?(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)([ _.-]*\d+)?$/i;
/** A date, a camera's folder, a hash or an id, or a partition. */
const GENERATED =
  /^(19|20)\d\d[ _.-]?(\d\d|q\d)(?!\d{3})|^\d\d?[_.-]\d\d?[_.-]\d{2,4}|^\d{3}[A-Z_]{5}$|^(?=.*\d)[\da-f-]{12,}$|^\d+(\.\d+){3,}$|=/i;

export function isStructureName(name: string): boolean {
  const words = wordsOf(name);
  return (
    STRUCTURE_NAME.test(name) ||
    (words.length > 0 && words.every((word) => STRUCTURE_WORD.test(word)))
  );
}

/** Nothing but a split's word, a number, and words such as `images` or `set`: not `test_tube`. */
export function isPlainSplitName(name: string): boolean {
  const isFiller = (word: string): boolean =>
    word === "set" || word.length === 1 || STRUCTURE_WORD.test(word);
  return (
    splitNamedIn(name) !== undefined &&
    wordsOf(name).every((word) => splitNamedIn(word) || isFiller(word))
  );
}

export function isUnlabelledName(name: string): boolean {
  return wordsOf(name).some((word) => UNLABELLED_WORD.test(word));
}

/** Among classes, `train` may be a vehicle and `unknown` a class, but these are none. */
export function isNoClass(name: string): boolean {
  return (
    (isPlainSplitName(name) && splitNamedIn(name) === "test") ||
    /^(unlabell?ed|unsup|unsorted)$/i.test(name)
  );
}

function areSplits(names: string[]): boolean {
  const named = names.filter((name) => splitNamedIn(name));
  const distinct = new Set(named.map(splitNamedIn));
  if (distinct.size > 1) return named.length * 2 >= names.length || names.length <= 5;
  const others = names.filter((name) => !splitNamedIn(name));
  return (
    named.some(isPlainSplitName) &&
    others.every((name) => isUnlabelledName(name) || isStructureName(name))
  );
}

/** Batches, shards, patients, days: `part_1`, `00017`, `3f`. */
function areSerials(names: string[], underSplit: boolean): boolean {
  if (
    names.every((name) => /^[\da-f]{2}$/.test(name)) &&
    names.some((name) => /\d[a-f]|[a-f]\d/.test(name))
  )
    return !names.every((name) => /^c\d$/.test(name));
  const numbered = names.map((name) => NUMBERED.exec(name));
  const prefixes = new Set(numbered.map((match) => match?.[1].toLowerCase()));
  const [prefix] = prefixes;
  if (prefixes.size > 1 || prefix === undefined) return false;
  if (prefix) return !CLASS_PREFIX.test(prefix);
  const digits = Math.max(...new Set(names.map((name) => name.length)));
  return digits > (underSplit ? 5 : 3);
}

/** `class_3`, or WordNet's `n01440764`. */
export function isNumberedClass(name: string): boolean {
  return /^(class|label|category)[ _.-]?\d+$|^n\d{8}$/i.test(name);
}

export function isDateName(name: string): boolean {
  return YEAR.test(name) || MONTH.test(name);
}

/** For two or more names. Below a split, no further level is one. */
export function judgeSiblings(names: string[], parent: string, underSplit: boolean): Siblings {
  if (!underSplit && areSplits(names)) return "splits";
  const candidates = names.filter((name) => !isNoClass(name));
  if (candidates.length > 1 && candidates.every(isNumberedClass)) return "classes";
  const isOther = (name: string): boolean =>
    isStructureName(name) || isDateName(name) || GENERATED.test(name);
  // `other` is a class when it stands against one: `cat` and `other`.
  const others = candidates.filter(isOther);
  const isOpposite =
    candidates.length === 2 && others.length === 1 && /^(other|new|old)$/i.test(others[0]);
  if (candidates.length < 2 || (others.length * 2 >= candidates.length && !isOpposite))
    return "other";
  const areDays =
    (isDateName(parent) || /^\d\d$/.test(parent)) &&
    candidates.every((name) => /^\d\d?$/.test(name));
  return areDays || areSerials(candidates, underSplit) ? "other" : "classes";
}
