// A table's schema as a writer must see it: where each value goes, and what is demanded of it.
import { BinaryFileError } from "../../base/errors";
import { schemaFromJson } from "../../table/schemaJson";
import type { DataType, Field } from "../../table/types";
import type { Metadata } from "./log";
import { mapsColumns } from "./properties";

export const PHYSICAL_NAME = "delta.columnMapping.physicalName";
export const COLUMN_ID = "delta.columnMapping.id";
const DECLARED_TYPE = "__CHAR_VARCHAR_TYPE_STRING";

/** A column, a struct's field, a list's element, or a map's key or value. */
export interface Slot extends Field {
  /** Its name in the files and in the log. */
  physicalName: string;
  id?: number;
  /** The most characters, for `char(n)` and `varchar(n)`. */
  longest?: number;
  inner: Slot[];
}

/** A type in Spark's JSON, which says more than a `DataType` does. */
interface JsonType {
  fields?: { type: JsonType | string }[];
  elementType?: JsonType | string;
  containsNull?: boolean;
  keyType?: JsonType | string;
  valueType?: JsonType | string;
  valueContainsNull?: boolean;
  sqlType?: JsonType | string;
}

/** For each text in a type such as `map<string,varchar(5)>`, its limit if it has one. */
function lengthLimits(declared: string): (number | undefined)[] {
  const unquoted = declared.replace(/`[^`]*`/g, "");
  const texts = unquoted.matchAll(/(?<=^|[<,:])\s*(?:string|(?:var)?char\((\d+)\))(?=$|[,>\s])/gi);
  return Array.from(texts, ([, digits]) => (digits ? Number(digits) : undefined));
}

function textsIn(slot: Slot): Slot[] {
  return slot.type.kind === "string" ? [slot] : slot.inner.flatMap(textsIn);
}

function innerSlots(type: DataType, json: JsonType, mapped: boolean): Slot[] {
  const part = (name: string, type: DataType, nullable = true): Field => ({ name, type, nullable });
  if (type.kind === "struct")
    return type.fields.map((field, i) => fieldSlot(field, json.fields![i].type, mapped));
  if (type.kind === "array")
    return [slotOf(part("element", type.element, json.containsNull), json.elementType!, mapped)];
  if (type.kind !== "map") return [];
  return [
    slotOf(part("key", type.key), json.keyType!, mapped),
    slotOf(part("value", type.value, json.valueContainsNull), json.valueType!, mapped),
  ];
}

function slotOf(field: Field, json: JsonType | string, mapped: boolean): Slot {
  const slot = { ...field, physicalName: field.name, inner: [] };
  if (typeof json === "string") return { ...slot, longest: lengthLimits(json)[0] };
  if (json.sqlType) return slotOf(field, json.sqlType, mapped);
  return { ...slot, inner: innerSlots(field.type, json, mapped) };
}

function fieldSlot(field: Field, json: JsonType | string, mapped: boolean): Slot {
  const slot = slotOf(field, json, mapped);
  const {
    [DECLARED_TYPE]: declared,
    [PHYSICAL_NAME]: name,
    [COLUMN_ID]: id,
  } = field.metadata ?? {};
  if (typeof declared === "string") {
    const limits = lengthLimits(declared);
    for (const [i, text] of textsIn(slot).entries()) text.longest ??= limits[i];
  }
  if (!mapped) return slot;
  if (typeof name === "string" && typeof id === "number")
    return { ...slot, physicalName: name, id };
  throw new BinaryFileError(`it has columnMapping, but no physical name and id for ${field.name}`);
}

export function slotsOf(metadata: Metadata): Slot[] {
  const { schemaString } = metadata;
  const type: DataType = { kind: "struct", fields: schemaFromJson(schemaString) };
  return innerSlots(type, JSON.parse(schemaString) as JsonType, mapsColumns(metadata));
}

/** A column, or a field that is in structs alone. */
export interface LeafSlot {
  slot: Slot;
  path: string[];
  physicalPath: string[];
}

export function leafSlots(slots: Slot[]): LeafSlot[] {
  return slots.flatMap((slot) => {
    if (slot.type.kind !== "struct")
      return [{ slot, path: [slot.name], physicalPath: [slot.physicalName] }];
    return leafSlots(slot.inner).map((leaf) => ({
      slot: leaf.slot,
      path: [slot.name, ...leaf.path],
      physicalPath: [slot.physicalName, ...leaf.physicalPath],
    }));
  });
}
