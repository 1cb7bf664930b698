// What `datasets` says of each column in a footer: a picture, a class label. It travels in the field's metadata.
import { BinaryFileError } from "../../base/errors";
import { sameName, type Field } from "../../table/types";

export const HUGGING_FACE_KEY = "huggingface";
const FEATURE = "huggingface.feature";

export interface Feature {
  _type?: string;
  /** Of a ClassLabel. */
  names?: string[];
}

export function featureOf({ metadata }: Field): Feature | undefined {
  return typeof metadata?.[FEATURE] === "string"
    ? (JSON.parse(metadata[FEATURE]) as Feature)
    : undefined;
}

export function withFeature<Each extends Field>(field: Each, feature: Feature): Each {
  return { ...field, metadata: { ...field.metadata, [FEATURE]: JSON.stringify(feature) } };
}

export function classesOf(field: Field | undefined): string[] | undefined {
  return field && featureOf(field)?.names;
}

export function withClasses<Each extends Field>(field: Each, names: string[]): Each {
  return withFeature(field, { _type: "ClassLabel", names });
}

/** Whether `names` gives each of the classes in `earlier` the same number. */
export function keepsNumbers(names: string[], earlier: string[]): boolean {
  return earlier.every((name, i) => names[i] === name);
}

/** Each file's classes for this column. An append may have added some, so the longest list comes first. */
export function classLists(files: { fields: Field[] }[], column: string): string[][] {
  return files
    .map(({ fields }) => classesOf(fields.find(({ name }) => sameName(name, column))))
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
      features.has(field.name) ? withFeature(field, features.get(field.name)!) : field,
    );
  } catch {
    return fields;
  }
}

export function featuresFooter(fields: Field[]): Record<string, string> {
  const features = fields.filter(featureOf).map((field) => [field.name, featureOf(field)] as const);
  if (!features.length) return {};
  const info = { features: Object.fromEntries(features) };
  return { [HUGGING_FACE_KEY]: JSON.stringify({ info }) };
}

/** The files of one dataset must number their classes alike, so an append keeps the existing features. */
export function withExistingFeatures<Each extends Field>(
  fields: Each[],
  existing: Field[],
  destination: string,
): Each[] {
  return fields.map((field) => {
    const theirs = featureOf(existing.find(({ name }) => sameName(name, field.name))!);
    const { names: ourClasses = [] } = featureOf(field) ?? {};
    const { names: theirClasses = [] } = theirs ?? {};
    const unknown = ourClasses.find((name) => !theirClasses.includes(name));
    const moved = ourClasses.find((name, i) => theirClasses[i] !== name);
    if (moved === undefined) return theirs ? withFeature(field, theirs) : field;
    const difference =
      unknown === undefined ? `another number for the class "${moved}"` : `no class "${unknown}"`;
    throw new BinaryFileError(
      `Cannot append to ${destination}: it has ${difference}. Overwrite it to number the classes afresh.`,
    );
  });
}
