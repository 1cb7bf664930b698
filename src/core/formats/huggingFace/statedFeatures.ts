// What a card says of the columns. `datasets` believes it over the shards, whose footers may say nothing.
import type { Field } from "../../table/types";
import {
  classesAt,
  featureOf,
  withClassLists,
  withFeature,
  withMemberClasses,
} from "../parquet/features";
import { classListsIn, withPlainSequences, type Feature } from "../parquet/featureTrees";
import type { CardData, CardFeature } from "./cardYaml";
import { MEDIA, MEDIA_NAMES } from "./mediaNames";

type Json = Record<string, unknown>;

const LISTS = { list: "List", large_list: "LargeList", sequence: "Sequence" };

function fromName(name: string, settings: unknown): Feature {
  const media = MEDIA.find((each) => each === name);
  if (media) return { ...(settings as Json), _type: MEDIA_NAMES[media].feature };
  if (name === "class_label") {
    const { names = [] } = (settings ?? {}) as { names?: string[] | Record<string, string> };
    return { _type: "ClassLabel", names: Object.values(names).map(String) };
  }
  if (!settings) return { _type: "Value", dtype: name };
  const type = name.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
  return { ...(settings as Json), _type: type };
}

function toFeature(stated: unknown): Feature {
  if (Array.isArray(stated))
    return Object.fromEntries(
      (stated as CardFeature[]).map((each) => [each.name, toFeature(each)]),
    );
  if (!stated || typeof stated !== "object") return fromName(String(stated), undefined);
  const node = stated as Json;
  if ("dtype" in node || "struct" in node) return toFeature(node.dtype ?? node.struct);
  const list = Object.entries(LISTS).find(([key]) => key in node);
  if (!list) return fromName(...(Object.entries(node)[0] ?? ["null", undefined]));
  const length = "length" in node && { length: node.length };
  return { _type: list[1], feature: toFeature(node[list[0]]), ...length };
}

export function statedFeatures({ infos }: CardData, config: string): CardFeature[] {
  const info = infos.find((each) => String(each.config_name ?? "default") === config);
  return Array.isArray(info?.features) ? info.features : [];
}

function featureFor({ name }: Field, stated: CardFeature[]): Feature | undefined {
  const found = stated.find((each) => each?.name === name);
  return found && withPlainSequences(toFeature(found));
}

/** Gives the card's classes and media to the fields that have no feature of their own. */
export function withMissingFeatures(fields: Field[], stated: CardFeature[]): Field[] {
  return fields.map((field) => {
    const feature = featureOf(field) ? undefined : featureFor(field, stated);
    const isMedia = MEDIA.some((each) => MEDIA_NAMES[each].feature === feature?._type);
    if (!classListsIn(feature).length && !(isMedia && field.type.kind === "struct")) return field;
    return withMemberClasses(withFeature(field, feature!));
  });
}

/** The fields with the card's name for each class number. */
export function withStatedNames(fields: Field[], stated: CardFeature[]): Field[] {
  return fields.map((field) => {
    const feature = featureFor(field, stated);
    if (!feature) return field;
    const renamed = withClassLists(field, ({ path, names }) => {
      const given = classesAt(withFeature(field, feature), path) ?? [];
      return [...given, ...names.slice(given.length)];
    });
    return withMemberClasses(renamed);
  });
}
