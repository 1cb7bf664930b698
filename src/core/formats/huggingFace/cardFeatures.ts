// Columns as a card declares them. `datasets` believes the card over the shards.
import type { DataType, Field } from "../../table/types";
import { classesAt, featureOf } from "../parquet/features";
import { DTYPES } from "../parquet/featureTrees";
import type { CardFeature } from "./cardYaml";

type Json = Record<string, unknown>;

const LIST_KEYS: Record<string, string | undefined> = {
  List: "list",
  LargeList: "large_list",
  Sequence: "sequence",
};

function fromType(type: DataType): Json {
  if (type.kind === "decimal") return { dtype: `decimal128(${type.precision}, ${type.scale})` };
  if (type.kind === "array") return { list: fromType(type.element) };
  if (type.kind === "struct") return { struct: cardFeatures(type.fields) };
  if (type.kind !== "map") return { dtype: DTYPES[type.kind] };
  const key = { name: "key", ...fromType(type.key) };
  return { list: { struct: [key, { name: "value", ...fromType(type.value) }] } };
}

function numbered(names: string[]): Record<string, string> {
  return Object.fromEntries(names.entries());
}

/** From the JSON of a footer. */
function fromFeature(json: unknown): Json {
  if (Array.isArray(json)) return { list: fromFeature(json[0]) };
  const { _type, ...rest } = json as Json;
  if (typeof _type !== "string") {
    const children = Object.entries(json as Json);
    return { struct: children.map(([name, child]) => ({ name, ...fromFeature(child) })) };
  }
  if (_type === "Value") return { dtype: rest.dtype };
  if (_type === "ClassLabel")
    return { dtype: { class_label: { names: numbered(rest.names as string[]) } } };
  const { feature, ...settings } = rest;
  const given = Object.entries(settings).filter(([, value]) => value !== null);
  const list = LIST_KEYS[_type];
  if (list) return { [list]: fromFeature(feature), ...Object.fromEntries(given) };
  const name = _type.replace(/([a-z\d])([A-Z])/g, "$1_$2").toLowerCase();
  return { dtype: given.length ? { [name]: Object.fromEntries(given) } : name };
}

export function cardFeatures(fields: Field[]): CardFeature[] {
  return fields.map((field) => {
    const feature = featureOf(field);
    return { name: field.name, ...(feature ? fromFeature(feature) : fromType(field.type)) };
  });
}

const PARTS = ["struct", ...Object.values(LIST_KEYS)] as string[];

/** `stated` is a type as the card has it, or the named fields of a struct. */
function addClasses(stated: unknown, field: Field | undefined, path: string[]): unknown {
  if (Array.isArray(stated))
    return (stated as CardFeature[]).map((member) =>
      addClasses(member, field, [...path, member.name]),
    );
  if (!stated || typeof stated !== "object") return stated;
  const node = stated as Json;
  const part = ["dtype", ...PARTS].find((key) => key in node);
  if (part) return { ...node, [part]: addClasses(node[part], field, path) };
  const own = (node.class_label as { names?: object } | undefined)?.names;
  const names = own && classesAt(field, path);
  return names ? { class_label: { names: { ...numbered(names), ...own } } } : node;
}

/** Adds the new classes to the card's own, which the user may have renamed. */
export function withNewClasses(features: CardFeature[], fields: Field[]): CardFeature[] {
  return features.map((feature) => {
    const field = fields.find(({ name }) => name === feature.name);
    return addClasses(feature, field, []) as CardFeature;
  });
}
