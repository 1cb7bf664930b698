// How an export's columns fill a table's. They are matched by name, at every depth.
import { portableMetadata } from "../../formats/delta/newSchema";
import type { Slot } from "../../formats/delta/slots";
import { classesAt, classListsOf, keepsNumbers } from "../../formats/parquet/features";
import { FIELD_ID } from "../../formats/parquet/schema";
import { sameName, typeSignature, type DataType, type Field } from "../../table/types";
import { holdsVariant } from "../../table/variant";

/** Where a slot's values come from, and what they are held to. It is plain data, for threads. */
export interface Fit {
  /** The slot's path in the table. */
  label: string;
  /** As the files have it. */
  field: Field;
  /** Its position among the export's columns or fields. Without one, the slot is null. */
  from?: number;
  nullable: boolean;
  longest?: number;
  inner: Fit[];
  /** Whether the values can be written without a look at them. */
  asIs: boolean;
}

/** As in Spark, a field is null when its struct is. */
function takesNull({ nullable, type, inner }: Slot): boolean {
  return nullable && (type.kind !== "struct" || inner.every(takesNull));
}

function partsOf(type: DataType): DataType[] {
  if (type.kind === "array") return [type.element];
  return type.kind === "map" ? [type.key, type.value] : [];
}

function storedType(type: DataType, inner: Field[]): DataType {
  if (type.kind === "struct") return { kind: "struct", fields: inner };
  if (type.kind === "array") return { kind: "array", element: inner[0].type };
  return type.kind === "map" ? { kind: "map", key: inner[0].type, value: inner[1].type } : type;
}

function storedField(slot: Slot, inner: Field[]): Field {
  const metadata = { ...portableMetadata(slot), [FIELD_ID]: slot.id };
  return { name: slot.physicalName, type: storedType(slot.type, inner), nullable: true, metadata };
}

function wholeField(slot: Slot): Field {
  return storedField(slot, slot.inner.map(wholeField));
}

function nullFit(slot: Slot, label: string): Fit {
  return { label, field: wholeField(slot), nullable: takesNull(slot), inner: [], asIs: false };
}

function typeDifference(slot: Slot, type: DataType, label: string): string | undefined {
  if (slot.type.kind === "variant")
    return `its column ${label} is a variant, which cannot be written`;
  const [theirs, ours] = [slot.type, type].map(typeSignature);
  const same = slot.inner.length ? slot.type.kind === type.kind : theirs === ours;
  return same ? undefined : `its column ${label} is ${theirs}, not ${ours}`;
}

function fitSlot(
  slot: Slot,
  type: DataType,
  from: number,
  label: string,
  differences: string[],
): Fit {
  const difference = typeDifference(slot, type, label);
  if (difference) {
    differences.push(difference);
    return nullFit(slot, label);
  }
  const inner =
    type.kind === "struct"
      ? fitFields(slot.inner, type.fields, differences, `${label}.`)
      : partsOf(type).map((part, i) =>
          fitSlot(slot.inner[i], part, i, `${label}.${slot.inner[i].name}`, differences),
        );
  const { longest } = slot;
  const nullable = takesNull(slot);
  const field = storedField(
    slot,
    inner.map((each) => each.field),
  );
  const innerAsIs = inner.every((each, i) => each.asIs && each.from === i);
  const asIs = nullable && longest === undefined && innerAsIs;
  return { label, field, from, nullable, longest, inner, asIs };
}

function whyNeeded(slot: Slot): string | undefined {
  if (slot.metadata?.CURRENT_DEFAULT !== undefined) return "whose default only Spark can work out";
  return takesNull(slot) ? undefined : "which is NOT NULL";
}

function numbersClassesOtherwise(slot: Slot, ours: Field): boolean {
  return classListsOf(slot).some(
    ({ path, names }) => !keepsNumbers(names, classesAt(ours, path) ?? []),
  );
}

/** A variant that the export lacks has no fit, and is left out of the files. Says in `differences` what does not fit. */
export function fitFields(slots: Slot[], ours: Field[], differences: string[], prefix = ""): Fit[] {
  for (const { name } of ours)
    if (!slots.some((slot) => sameName(slot.name, name)))
      differences.push(`it has no column ${prefix}${name}`);
  return slots.flatMap((slot) => {
    const label = prefix + slot.name;
    const from = ours.findIndex(({ name }) => sameName(name, slot.name));
    const isNull = from < 0 || ours[from].type.kind === "void";
    const why = from < 0 && whyNeeded(slot);
    if (why) differences.push(`the export lacks its column ${label}, ${why}`);
    if (isNull) return holdsVariant(slot.type) ? [] : [nullFit(slot, label)];
    if (numbersClassesOtherwise(slot, ours[from]))
      differences.push(`its column ${label} numbers its classes differently`);
    return [fitSlot(slot, ours[from].type, from, label, differences)];
  });
}

/** All that files written by these fits rely on. */
export function termsOf(fits: Fit[]): string[] {
  return fits.flatMap(({ label, field, from, nullable, longest, inner }) => {
    if (from === undefined && nullable) return [];
    const terms = [label, field.name, field.metadata?.[FIELD_ID], nullable, longest];
    return [JSON.stringify(terms).toLowerCase(), ...termsOf(inner)];
  });
}
