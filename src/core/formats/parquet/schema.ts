// Spark's types as Parquet columns, in the layout that Spark itself writes.
import type { SchemaElement } from "hyparquet";
import {
  isNumberList,
  type DataType,
  type Field,
  type NumberList,
  type Value,
} from "../../table/types";

/** Where Spark keeps a field's Parquet id, in its metadata. */
export const FIELD_ID = "parquet.field.id";

/** A column chunk's worth of one leaf: its present values, and the levels that place them. */
export interface Shredded {
  values: Value[];
  definitions: number[];
  repetitions: number[];
  /** Numbers that continue a list, kept whole, with how many levels and values above come before them. */
  runs: { afterLevels: number; afterValues: number; numbers: NumberList }[];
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

type NestedLeaf = Omit<Leaf, "field">;

/** A place in the schema's tree, with the levels of a value that is present there. */
interface Place {
  path: string[];
  definition: number;
  repetition: number;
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

const LIST: Annotation = {
  num_children: 1,
  converted_type: "LIST",
  logical_type: { type: "LIST" },
};
const MAP: Annotation = { num_children: 1, converted_type: "MAP", logical_type: { type: "MAP" } };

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

/** Lets a leaf take null for a child of `parent`. */
function orNull(leaf: NestedLeaf, parent: Place): NestedLeaf {
  return {
    ...leaf,
    shred(value, into, level) {
      if (value === null) addLevels(into, parent.definition, level);
      else leaf.shred(value, into, level);
    },
  };
}

/** Lets a leaf take a whole struct or pair, of which it stores one part. */
function inPart(leaf: NestedLeaf, position: number): NestedLeaf {
  return {
    ...leaf,
    shred: (value, into, level) => leaf.shred((value as Value[])[position], into, level),
  };
}

/** Lets a leaf take all the items of the list or map at `place`. */
function inEachItem(leaf: NestedLeaf, place: Place): NestedLeaf {
  return {
    ...leaf,
    shred(value, into, level) {
      if (isNumberList(value) && value.length) {
        leaf.shred(value[0], into, level);
        const numbers = value.subarray(1);
        into.runs.push({
          afterLevels: into.definitions.length,
          afterValues: into.values.length,
          numbers,
        });
        return;
      }
      const items = value as Value[];
      if (!items.length) addLevels(into, place.definition, level);
      items.forEach((item, i) => leaf.shred(item, into, i ? place.repetition + 1 : level));
    },
  };
}

/** It sees to nulls itself, which spares a call to `orNull` for each value. */
function leafAt(
  { path, definition, repetition }: Place,
  parent: Place,
  element: SchemaElement,
  type: DataType,
): NestedLeaf {
  return {
    element,
    type,
    path,
    maxDefinition: definition,
    maxRepetition: repetition,
    shred(value, into, level) {
      if (value !== null) into.values.push(value);
      addLevels(into, value === null ? parent.definition : definition, level);
    },
  };
}

/** Adds the group that repeats for each item of a list or map. */
function addRepeatedGroup(
  elements: SchemaElement[],
  parent: Place,
  name: string,
  childCount: number,
): Place {
  elements.push({ name, repetition_type: "REPEATED", num_children: childCount });
  return {
    path: [...parent.path, name],
    definition: parent.definition + 1,
    repetition: parent.repetition + 1,
  };
}

/** Adds a column and all that it holds to `elements`, and returns its leaves. */
function addColumn(
  elements: SchemaElement[],
  parent: Place,
  name: string,
  type: DataType,
  optional = true,
): NestedLeaf[] {
  const base = { name, repetition_type: optional ? "OPTIONAL" : "REQUIRED" } as const;
  const place: Place = {
    path: [...parent.path, name],
    definition: parent.definition + Number(optional),
    repetition: parent.repetition,
  };
  let leaves: NestedLeaf[];
  if (type.kind === "struct") {
    elements.push({ ...base, num_children: type.fields.length });
    leaves = type.fields.flatMap((child, i) =>
      addField(elements, place, child).map((leaf) => inPart(leaf, i)),
    );
  } else if (type.kind === "array") {
    elements.push({ ...base, ...LIST });
    const item = addRepeatedGroup(elements, place, "list", 1);
    leaves = addColumn(elements, item, "element", type.element).map((leaf) =>
      inEachItem(leaf, place),
    );
  } else if (type.kind === "map") {
    elements.push({ ...base, ...MAP });
    const pair = addRepeatedGroup(elements, place, "key_value", 2);
    const keys = addColumn(elements, pair, "key", type.key, false).map((leaf) => inPart(leaf, 0));
    const values = addColumn(elements, pair, "value", type.value).map((leaf) => inPart(leaf, 1));
    leaves = [...keys, ...values].map((leaf) => inEachItem(leaf, place));
  } else {
    const element = { ...base, ...annotationOf(type) };
    elements.push(element);
    return [leafAt(place, parent, element, type)];
  }
  return leaves.map((leaf) => orNull(leaf, parent));
}

function addField(elements: SchemaElement[], parent: Place, field: Field): NestedLeaf[] {
  const position = elements.length;
  const leaves = addColumn(elements, parent, field.name, field.type);
  const id = field.metadata?.[FIELD_ID];
  if (typeof id === "number") elements[position].field_id = id;
  return leaves;
}

/** The footer's flat list of elements, and the leaves that hold data. */
export function toParquetSchema(fields: Field[]): { elements: SchemaElement[]; leaves: Leaf[] } {
  const elements: SchemaElement[] = [{ name: "spark_schema", num_children: fields.length }];
  const root: Place = { path: [], definition: 0, repetition: 0 };
  const leaves = fields.flatMap((each, field) =>
    addField(elements, root, each).map((leaf) => ({ ...leaf, field })),
  );
  return { elements, leaves };
}
