// A Parquet file's columns as Spark's types, and how each is put together from its leaves.
import type { SchemaElement, SchemaTree } from "hyparquet";
import { field, type DataType, type Field, type List } from "../../table/types";
import { allSlots, toLists, toStructs, withoutNulls, type Slots } from "./decoding/assembly";
import type { Outline } from "./decoding/leaves";
import { leafType } from "./leafTypes";

/** What was read of one row group. */
export interface Decoded {
  values: Map<SchemaElement, List>;
  outlines: Map<SchemaElement, Outline>;
}

export interface ColumnType {
  type: DataType;
  assemble(decoded: Decoded): Slots;
}

/** A list of the occurrences of `repeated`. */
function listOf(item: ColumnType, { element }: SchemaTree): ColumnType {
  return {
    type: { kind: "array", element: item.type },
    assemble: (decoded) => toLists(item.assemble(decoded), decoded.outlines.get(element)!),
  };
}

/** A map without values is a list of its keys, as in pyarrow. */
function mapType(repeated: SchemaTree): ColumnType {
  const [key, value] = repeated.children.map(columnType);
  if (!value) return listOf(key, repeated);
  return {
    type: { kind: "map", key: key.type, value: value.type },
    assemble: listOf(structType(repeated.children), repeated).assemble,
  };
}

function listType(repeated: SchemaTree): ColumnType {
  const { children, element } = repeated;
  // Old writers left out the middle level.
  const twoLevels =
    children.length !== 1 || isRepeated(children[0]) || /^array$|_tuple$/.test(element.name);
  return listOf(twoLevels ? singleType(repeated) : columnType(children[0]), repeated);
}

function structType(children: SchemaTree[]): ColumnType {
  const parts = children.map(columnType);
  return {
    type: {
      kind: "struct",
      fields: parts.map(({ type }, i) => field(children[i].element.name, type)),
    },
    assemble: (decoded) => toStructs(parts.map((part) => part.assemble(decoded))),
  };
}

function isRepeated({ element }: SchemaTree): boolean {
  return element.repetition_type === "REPEATED";
}

/** One occurrence of a node, whatever its repetition. */
function singleType({ element, children }: SchemaTree): ColumnType {
  if (!children.length)
    return {
      type: leafType(element).type,
      assemble: ({ values }) => withoutNulls(values.get(element)!),
    };
  const annotation = element.logical_type?.type ?? element.converted_type ?? "";
  const [repeated] = children;
  if (children.length === 1 && isRepeated(repeated)) {
    if (annotation.startsWith("MAP") && [1, 2].includes(repeated.children.length))
      return mapType(repeated);
    if (annotation === "LIST") return listType(repeated);
  }
  return structType(children);
}

export function columnType(node: SchemaTree): ColumnType {
  const single = singleType(node);
  if (isRepeated(node)) return listOf(single, node);
  return {
    type: single.type,
    assemble: (decoded) => ({
      values: allSlots(single.assemble(decoded)),
      nulls: decoded.outlines.get(node.element) ?? [],
    }),
  };
}

export function fieldsOf(root: SchemaTree): Field[] {
  return root.children.map((child) => field(child.element.name, columnType(child).type));
}
