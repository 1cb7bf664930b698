// Turns labels into ClassLabels, with the numbers that the dataset already gives them.
import { BinaryFileError } from "../../base/errors";
import { nameOf } from "../../base/locations";
import { compareText } from "../../base/textOrder";
import { formatCount } from "../../base/words";
import { joinClasses, renumberingsBetween } from "../../formats/huggingFace/classNumbers";
import { canBeClasses, isInteger, isLabelColumn } from "../../formats/huggingFace/labelColumns";
import {
  fieldsOf,
  unusedName,
  type HuggingFacePlan,
  type Output,
} from "../../formats/huggingFace/shards";
import {
  classesAt,
  classesOf,
  classListsOf,
  withClasses,
  withClassLists,
} from "../../formats/parquet/features";
import { unescapePartition } from "../../scan/partitionValues";
import { resolveColumn } from "../../table/columns";
import { pathVectors } from "../../table/pathVectors";
import type { Column } from "../../table/table";
import { field, sameName, typeName, type Field, type Value } from "../../table/types";
import type { ExportRequest } from "../common/destination";
import { withSiblingClasses, type Sibling } from "./siblings";
import type { Splits } from "./splits";

/** More classes than this, with hardly two rows alike, are captions. */
const MOST_SINGLE_ROW_CLASSES = 1000;

export interface ClassContext {
  request: ExportRequest;
  splits: Splits;
  /** The columns of the shards that an append adds to. */
  existing?: Field[];
  /** The same, with the names that the card gives their classes. */
  stated?: Field[];
  siblings: Sibling[];
}

/** The class name of each value. */
type Naming = Map<Value, string>;

const composed = (name: string): string => name.normalize("NFC");

function existingField({ existing }: ClassContext, name: string): Field | undefined {
  return existing?.find((each) => sameName(each.name, name));
}

/** A class that was renamed in the card is known by either name. Gives the one in the shards. */
function storedNamer(
  context: ClassContext,
  column: string,
  path: string[] = [],
): (name: string) => string {
  const stored = classesAt(existingField(context, column), path) ?? [];
  const stated =
    classesAt(
      context.stated?.find(({ name }) => sameName(name, column)),
      path,
    ) ?? [];
  const inShards = new Set(stored);
  const renamed = new Map(stated.map((name, i) => [name, stored[i]]));
  return (name) => (inShards.has(name) ? name : (renamed.get(name) ?? name));
}

/** Known classes keep their numbers, and new ones follow in the order of `given`. */
function numberClasses(context: ClassContext, output: Output, given: Naming): Output {
  const { name } = output.field;
  const storedName = storedNamer(context, name);
  const naming = new Map([...given].map(([value, each]) => [value, storedName(each)]));
  const wanted = [...new Set(naming.values())];
  const extend = (known: string[]): string[] => {
    const present = new Set(known.map(composed));
    return [...known, ...wanted.filter((each) => !present.has(composed(each)))];
  };
  const own = classesOf(existingField(context, name)) ?? [];
  const names = withSiblingClasses(context.request, context.siblings, name, own, wanted, extend);
  const numberOf = new Map(names.map((each, i) => [composed(each), i]));
  return {
    from: output.from,
    field: withClasses(field(name, "long"), names),
    numbers: new Map([...naming].map(([value, each]) => [value, numberOf.get(composed(each))!])),
  };
}

function byName(naming: [Value, string][]): Naming {
  return new Map(naming.sort(([, a], [, b]) => compareText(a, b)));
}

async function namingOf({ loaded, rows, signal }: ExportRequest, column: Column): Promise<Naming> {
  const { at } = await loaded.table.vector(column, signal);
  const distinct = new Set<Value>();
  for (const row of rows) distinct.add(at(row));
  const values = [...distinct].filter((value) => value !== null && value !== "");
  if (!isInteger(column)) return byName(values.map((value) => [value, composed(value as string)]));
  const numbers = (values as (number | bigint)[]).sort((a, b) => (a < b ? -1 : 1));
  return new Map(numbers.map((value) => [value, String(value)]));
}

/** Whether a column called `label` is taken for classes without being asked for. */
function looksLikeClasses(
  { rows, onNote }: ExportRequest,
  column: Column,
  naming: Naming,
): boolean {
  // Numbers stay as they are, so they must already be a numbering.
  if (isInteger(column)) return [...naming.keys()].every((value, i) => Number(value) === i);
  if (naming.size <= MOST_SINGLE_ROW_CLASSES || naming.size < rows.length * 0.9) return true;
  onNote?.(
    `The column ${column.name} stays text, as it has ${formatCount(naming.size)} different values. --class-column makes them classes.`,
  );
  return false;
}

/** Numbers that are appended to named classes are those classes' numbers. */
function refuseUnknownNumbers({ target }: ExportRequest, naming: Naming, names: string[]): void {
  const unknown = [...naming.values()].find((number) => Number(number) >= names.length);
  if (unknown !== undefined)
    throw new BinaryFileError(
      `Cannot append to ${target.path}: it has no class with the number ${unknown}.`,
    );
}

/** A source's own ClassLabels, with the numbers that the destination gives them. */
function declaredClasses(context: ClassContext, output: Output): Output {
  const { request, siblings } = context;
  const { name } = output.field;
  const theirs = existingField(context, name);
  // Numbers that mean nothing there cannot be joined, and the append is refused later.
  if (theirs && !classListsOf(theirs).length) return output;
  const own = withClassLists(output.field, ({ path, names }) =>
    names.map(storedNamer(context, name, path)),
  );
  const field = withClassLists(own, ({ path, names }) => {
    const known = classesAt(theirs, path) ?? [];
    const extend = (earlier: string[]): string[] => joinClasses(earlier, names);
    return path.length
      ? extend(known)
      : withSiblingClasses(request, siblings, name, known, names, extend);
  });
  return { ...output, field, renumberings: renumberingsBetween(own, field) };
}

async function columnClasses(
  context: ClassContext,
  output: Output,
  column: Column,
  asked: boolean,
): Promise<Output> {
  const { request, existing } = context;
  if (classListsOf(column).length) return declaredClasses(context, output);
  const theirs = classesOf(existingField(context, column.name));
  // A dataset's own plain numbers or texts stay as its author left them.
  const isLabel = isLabelColumn(request.loaded.table, column) && !request.loaded.dataset?.hub;
  if (!canBeClasses(column) || !(existing ? theirs : asked || isLabel)) return output;

  const naming = await namingOf(request, column);
  if (isInteger(column) && theirs?.some((name) => !/^-?\d+$/.test(name))) {
    refuseUnknownNumbers(request, naming, theirs);
    return output;
  }
  if (!theirs && !asked && !looksLikeClasses(request, column, naming)) return output;
  return numberClasses(context, output, naming);
}

/** `cat` for a file in `cat/` or in `label=cat/`. */
function labelOf(folder: string): string {
  const name = nameOf(folder);
  return composed(name.includes("=") ? unescapePartition(name.slice(name.indexOf("=") + 1)) : name);
}

async function folderClasses(context: ClassContext, name: string): Promise<Output> {
  const { request, splits, existing, siblings } = context;
  const { at } = (await pathVectors(request.loaded.table)).folder();
  const ofClasses = new Set<string>();
  const ofSplits = new Set<string>();
  for (const row of request.rows)
    (splits.isInSplitFolder(row) ? ofSplits : ofClasses).add(at(row) as string);
  // An unlabelled `test` is no class, unless such folders are all that there is.
  const folders = ofClasses.size || existing || siblings.length ? ofClasses : ofSplits;
  const naming = byName([...folders].map((folder) => [folder, labelOf(folder)]));
  return numberClasses(context, { field: field(name, "long"), from: "folder" }, naming);
}

/** A test set often comes without labels. */
function missingLabels(
  { request, splits, existing = [] }: ClassContext,
  fields: Field[],
): Output[] {
  if (splits.names.join() !== "test") return [];
  const missing = existing.filter(
    (each) => classesOf(each) && !fields.some(({ name }) => sameName(name, each.name)),
  );
  for (const { name } of missing)
    request.onNote?.(`The test rows have no column ${name}, so it is null for them.`);
  return missing.map((field) => ({ field }));
}

function askedColumn({ columns, target }: ExportRequest): string | undefined {
  if (target.classColumn === undefined) return undefined;
  const column = resolveColumn({ schema: columns }, target.classColumn);
  if (canBeClasses(column) && column.source.length === 1) return column.source[0];
  throw new BinaryFileError(
    `The column ${column.name} (${typeName(column.type)}) cannot become class labels: it must be a selected column of text or whole numbers.`,
  );
}

export async function withClassLabels(
  plan: HuggingFacePlan,
  context: ClassContext,
): Promise<HuggingFacePlan> {
  const asked = askedColumn(context.request);
  const outputs: Output[] = [];
  for (const output of plan.outputs) {
    const column = plan.columns[output.from as number];
    outputs.push(await columnClasses(context, output, column, column.name === asked));
  }
  if (context.request.target.labelFromFolder)
    outputs.push(await folderClasses(context, unusedName(fieldsOf(plan), "label", "folder_label")));
  outputs.push(...missingLabels(context, fieldsOf({ ...plan, outputs })));
  return { ...plan, outputs };
}
