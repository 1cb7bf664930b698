// Builds lists and structs from their leaves, a whole column at a time.
import { isNumberList, type List, type Value } from "../../../table/types";
import type { Outline } from "./leaves";

/** A field's value in each of its slots. The nulls are kept apart, so that numbers can stay in a typed array. */
export interface Slots {
  values: List;
  /** In ascending order. */
  nulls: Outline;
}

/** A shorter list is smaller as an array than as a view. */
const SHORTEST_VIEW = 16;
const MISMATCH = "its parts differ in length";

export function withoutNulls(values: List): Slots {
  return { values, nulls: [] };
}

function countOf({ values, nulls }: Slots): number {
  return values.length + nulls.length;
}

/** Gives the next `count` slots each time. */
function createTaker({ values, nulls }: Slots): (count: number) => List {
  let nextValue = 0;
  let nextNull = 0;
  return (count) => {
    const start = nextValue + nextNull;
    const hasNull = nextNull < nulls.length && nulls[nextNull] < start + count;
    if (!hasNull && count >= SHORTEST_VIEW) {
      const from = nextValue;
      nextValue += count;
      return isNumberList(values)
        ? values.subarray(from, nextValue)
        : values.slice(from, nextValue);
    }
    const taken = new Array<Value>(count);
    for (let i = 0; i < count; i++) {
      const isNull = hasNull && nulls[nextNull] === start + i;
      if (isNull) nextNull++;
      taken[i] = isNull ? null : values[nextValue++];
    }
    return taken;
  };
}

export function allSlots(slots: Slots): List {
  return slots.nulls.length ? createTaker(slots)(countOf(slots)) : slots.values;
}

export function toLists(items: Slots, lengths: Outline): Slots {
  if (lengths.reduce((sum, length) => sum + length, 0) !== countOf(items))
    throw new Error(MISMATCH);
  return withoutNulls(lengths.map(createTaker(items)));
}

export function toStructs(fields: Slots[]): Slots {
  const columns = fields.map(allSlots);
  const { length } = columns[0];
  if (columns.some((column) => column.length !== length)) throw new Error(MISMATCH);
  const structs: Value[] = [];
  for (let i = 0; i < length; i++) structs.push(columns.map((column) => column[i]));
  return withoutNulls(structs);
}
