// Which chunks of a row group hold a column, and how each is to be decoded.
import type { RowGroup, SchemaElement, SchemaTree } from "hyparquet";
import type { Calendar } from "./calendars";
import type { Decoded } from "./columnTypes";
import type { Leaf } from "./decoding/dataPages";
import type { DecodedLeaf } from "./decoding/leaves";
import { Encrypted } from "./failures";
import { leafType } from "./leafTypes";

function leafElements({ element, children }: SchemaTree): SchemaElement[] {
  return children.length ? children.flatMap(leafElements) : [element];
}

/** Chunks lie in the order of the schema's leaves. Names need not be unique, so they are not used. */
export function leavesOf(
  branch: SchemaTree,
  schema: SchemaTree,
  { columns }: RowGroup,
  calendar: Calendar,
): Leaf[] {
  const inOrder = leafElements(schema).filter(({ type }) => type);

  function toLeaf(element: SchemaElement, lineage: SchemaElement[]): Leaf {
    const column = columns[inOrder.indexOf(element)];
    if (column?.crypto_metadata) throw new Encrypted();
    const chunk = column?.meta_data;
    if (!chunk || chunk.type !== element.type)
      throw new Error("the footer does not say where it is");
    const { convert, numbers } = leafType(element, calendar);
    const maxRepetition = lineage.filter((each) => each.repetition_type === "REPEATED").length;
    return {
      element,
      chunk,
      lineage,
      maxDefinition: lineage.length,
      maxRepetition,
      convert,
      numbers: maxRepetition ? numbers : undefined,
    };
  }

  function descend({ element, children }: SchemaTree, above: SchemaElement[]): Leaf[] {
    const lineage = element.repetition_type === "REQUIRED" ? above : [...above, element];
    if (!children.length) return [toLeaf(element, lineage)];
    return children.flatMap((child) => descend(child, lineage));
  }

  return descend(branch, []);
}

/** Each leaf under a field gives the same outline of it. */
export function toDecoded(leaves: Leaf[], decoded: DecodedLeaf[]): Decoded {
  return {
    values: new Map(leaves.map(({ element }, i) => [element, decoded[i].values])),
    outlines: new Map(
      leaves.flatMap(({ lineage }, i) =>
        lineage.map((element, depth) => [element, decoded[i].outlines[depth]] as const),
      ),
    ),
  };
}
