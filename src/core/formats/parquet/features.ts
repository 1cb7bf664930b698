// What `datasets` says of each column in a footer: a picture, a class label. It travels in the field's metadata.
import { BinaryFileError } from "../../base/errors";
import { sameName, type Field } from "../../table/types";
import {
  asStored,
  classListsIn,
  mapClassLists,
  membersOf,
  withPlainSequences,
  type ClassList,
  type Feature,
} from "./featureTrees";

export const HUGGING_FACE_KEY = "huggingface";
const FEATURE = "huggingface.feature";

export function featureOf({ metadata }: Field): Feature | undefined {
  return typeof metadata?.[FEATURE] === "string"
    ? (JSON.parse(metadata[FEATURE]) as Feature)
    : undefined;
}

export function withFeature<Each extends Field>(field: Each, feature: Feature): Each {
  return { ...field, metadata: { ...field.metadata, [FEATURE]: JSON.stringify(feature) } };
}

export function withoutFeature({ metadata = {}, ...field }: Field): Field {
  const others = Object.entries(metadata).filter(([key]) => key !== FEATURE);
  return others.length ? { ...field, metadata: Object.fromEntries(others) } : field;
}

/** Of a column that is one class number. */
export function classesOf(field: Field | undefined): string[] | undefined {
  const feature = field && featureOf(field);
  return feature?._type === "ClassLabel" ? feature.names : undefined;
}

/** With those inside its lists and structs. */
export function classListsOf(field: Field | undefined): ClassList[] {
  return classListsIn(field && featureOf(field));
}

export function classesAt(field: Field | undefined, path: string[]): string[] | undefined {
  const wanted = JSON.stringify(path);
  return classListsOf(field).find((list) => sameName(JSON.stringify(list.path), wanted))?.names;
}

export function withClassLists<Each extends Field>(
  field: Each,
  change: (list: ClassList) => string[],
): Each {
  if (!classListsOf(field).length) return field;
  return withFeature(field, mapClassLists(featureOf(field)!, change));
}

/** Hands a struct's classes down to its fields, which can be selected by themselves. */
export function withMemberClasses(field: Field): Field {
  if (field.type.kind !== "struct" || !classListsOf(field).length) return field;
  const members = new Map(membersOf(featureOf(field)!));
  const fields = field.type.fields.map((member) => {
    const feature = members.get(member.name);
    return classListsIn(feature).length ? withMemberClasses(withFeature(member, feature!)) : member;
  });
  return { ...field, type: { ...field.type, fields } };
}

export function withClasses<Each extends Field>(field: Each, names: string[]): Each {
  return withFeature(field, { _type: "ClassLabel", names });
}

/** Whether `names` gives each of the classes in `earlier` the same number. */
export function keepsNumbers(names: string[], earlier: string[]): boolean {
  return earlier.every((name, i) => names[i] === name);
}

/** Each file's classes for this column. An append may have added some, so the longest list comes first. */
export function classLists(
  files: { fields: Field[] }[],
  column: string,
  path: string[] = [],
): string[][] {
  return files
    .map(({ fields }) =>
      classesAt(
        fields.find(({ name }) => sameName(name, column)),
        path,
      ),
    )
    .filter((names) => names !== undefined)
    .sort((a, b) => b.length - a.length);
}

/** A plain value needs no feature: its Parquet type says as much. */
export function withFooterFeatures(fields: Field[], json: string | undefined): Field[] {
  try {
    const { info } = JSON.parse(json!) as { info: { features: Record<string, Feature> } };
    const features = new Map(
      Object.entries(info.features).filter(([, { _type }]) => _type !== "Value"),
    );
    return fields.map((field) =>
      features.has(field.name)
        ? withFeature(field, withPlainSequences(features.get(field.name)!))
        : field,
    );
  } catch {
    return fields;
  }
}

export function featuresFooter(fields: Field[]): Record<string, string> {
  const features = fields
    .filter(featureOf)
    .map((field) => [field.name, asStored(featureOf(field)!, field.type)] as const);
  if (!features.length) return {};
  const info = { features: Object.fromEntries(features) };
  return { [HUGGING_FACE_KEY]: JSON.stringify({ info }) };
}

function classDifference(ours: string[], theirs: string[] = []): string | undefined {
  const moved = ours.find((name, i) => theirs[i] !== name);
  if (moved === undefined) return undefined;
  const known = new Set(theirs);
  const unknown = ours.find((name) => !known.has(name));
  return unknown === undefined
    ? `another number for the class "${moved}"`
    : `no class "${unknown}"`;
}

/** The files of one dataset must number their classes alike, so an append keeps the existing features. */
export function withExistingFeatures<Each extends Field>(
  fields: Each[],
  existing: Field[],
  destination: string,
): Each[] {
  return fields.map((field) => {
    const other = existing.find(({ name }) => sameName(name, field.name))!;
    for (const { path, names } of classListsOf(field)) {
      const difference = classDifference(names, classesAt(other, path));
      if (difference)
        throw new BinaryFileError(
          `Cannot append to ${destination}: it has ${difference}. Overwrite it to number the classes afresh.`,
        );
    }
    const theirs = featureOf(other);
    return theirs ? withFeature(field, theirs) : field;
  });
}
