// Spark's types as Parquet columns, in the layout that Spark itself writes.
import type { SchemaElement } from "hyparquet";
import type { DataType, Field, Value } from "../../table/types";

/** A column chunk's worth of one leaf: its present values, and the levels that place them. */
export interface Shredded {
  values: Value[];
  definitions: number[];
  repetitions: number[];
}

export interface Leaf {
  element: SchemaElement;
  type: DataType;
  path: string[];
  maxDefinition: number;
  maxRepetition: number;
  /** Which top-level field holds it. */
  field: number;
  /** Adds what one value of that field holds for this leaf. */
  shred(value: Value, into: Shredded, repetition: number): void;
}

type Annotation = Omit<SchemaElement, "name">;

const SIMPLE: Record<string, Annotation> = {
  string: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
  binary: { type: "BYTE_ARRAY" },
  boolean: { type: "BOOLEAN" },
  byte: { type: "INT32", converted_type: "INT_8" },
  short: { type: "INT32", converted_type: "INT_16" },
  integer: { type: "INT32" },
  long: { type: "INT64" },
  float: { type: "FLOAT" },
  double: { type: "DOUBLE" },
  date: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
  timestamp: {
    type: "INT64",
    converted_type: "TIMESTAMP_MICROS",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" },
  },
  timestamp_ntz: {
    type: "INT64",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: false, unit: "MICROS" },
  },
  void: { type: "INT32", logical_type: { type: "NULL" } },
};

function annotationOf(type: DataType): Annotation {
  if (type.kind !== "decimal") return SIMPLE[type.kind];
  const { precision, scale } = type;
  const decimal = {
    converted_type: "DECIMAL",
    logical_type: { type: "DECIMAL", precision, scale },
    precision,
    scale,
  } as const;
  if (precision <= 18) return { ...decimal, type: precision <= 9 ? "INT32" : "INT64" };
  return {
    ...decimal,
    type: "FIXED_LEN_BYTE_ARRAY",
    type_length: Math.ceil((precision * Math.log2(10) + 1) / 8),
  };
}

function addLevels(into: Shredded, definition: number, repetition: number): void {
  into.definitions.push(definition);
  into.repetitions.push(repetition);
}

/** The footer's flat list of elements, and the leaves that hold data. */
export function toParquetSchema(fields: Field[]): { elements: SchemaElement[]; leaves: Leaf[] } {
  const elements: SchemaElement[] = [{ name: "spark_schema", num_children: fields.length }];

  /** `definition` and `repetition` are the levels of the parent. */
  function describe(
    name: string,
    type: DataType,
    optional: boolean,
    parent: string[],
    definition: number,
    repetition: number,
  ): Omit<Leaf, "field">[] {
    const path = [...parent, name];
    const present = definition + Number(optional);
    const base = { name, repetition_type: optional ? "OPTIONAL" : "REQUIRED" } as const;
    const unlessNull = (leaf: Omit<Leaf, "field">, shred: Leaf["shred"]): Omit<Leaf, "field"> => ({
      ...leaf,
      shred: (value, into, level) =>
        value === null ? addLevels(into, definition, level) : shred(value, into, level),
    });
    const eachItem = (
      leaf: Omit<Leaf, "field">,
      pick: (item: Value) => Value,
    ): Omit<Leaf, "field"> =>
      unlessNull(leaf, (items, into, level) => {
        if (!(items as Value[]).length) addLevels(into, present, level);
        (items as Value[]).forEach((item, i) =>
          leaf.shred(pick(item), into, i ? repetition + 1 : level),
        );
      });

    if (type.kind === "struct") {
      elements.push({ ...base, num_children: type.fields.length });
      return type.fields.flatMap((child, i) =>
        describe(child.name, child.type, true, path, present, repetition).map((leaf) =>
          unlessNull(leaf, (value, into, level) => leaf.shred((value as Value[])[i], into, level)),
        ),
      );
    }
    if (type.kind === "array") {
      elements.push({
        ...base,
        num_children: 1,
        converted_type: "LIST",
        logical_type: { type: "LIST" },
      });
      elements.push({ name: "list", repetition_type: "REPEATED", num_children: 1 });
      return describe(
        "element",
        type.element,
        true,
        [...path, "list"],
        present + 1,
        repetition + 1,
      ).map((leaf) => eachItem(leaf, (item) => item));
    }
    if (type.kind === "map") {
      elements.push({
        ...base,
        num_children: 1,
        converted_type: "MAP",
        logical_type: { type: "MAP" },
      });
      elements.push({ name: "key_value", repetition_type: "REPEATED", num_children: 2 });
      return (["key", "value"] as const).flatMap((part, i) =>
        describe(
          part,
          type[part],
          part === "value",
          [...path, "key_value"],
          present + 1,
          repetition + 1,
        ).map((leaf) => eachItem(leaf, (pair) => (pair as Value[])[i])),
      );
    }
    const element = { ...base, ...annotationOf(type) };
    elements.push(element);
    const shred: Leaf["shred"] = (value, into, level) => {
      if (value !== null) into.values.push(value);
      addLevels(into, value === null ? definition : present, level);
    };
    return [{ element, type, path, maxDefinition: present, maxRepetition: repetition, shred }];
  }

  const leaves = fields.flatMap(({ name, type }, field) =>
    describe(name, type, true, [], 0, 0).map((leaf) => ({ ...leaf, field })),
  );
  return { elements, leaves };
}
