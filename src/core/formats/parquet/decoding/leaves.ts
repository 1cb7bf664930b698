// One leaf column of a row group: its values, and the outline of each list and optional field above it.
import { isNumberList, type List, type Value } from "../../../table/types";
import { dataPages, fitsNumbers, type DataPage, type Leaf } from "./dataPages";
import type { Ranges } from "./storedPages";

/**
 * A field has a slot each time that its parent is present. The outline of a repeated field is each slot's length,
 * and that of an optional one is the slots that are null.
 */
export type Outline = number[];

export interface DecodedLeaf {
  /** Those that are not null. */
  values: List;
  /** For each field of its `lineage`. */
  outlines: Outline[];
}

interface Tally {
  isRepeated: boolean;
  /** The levels at which its parent is present, and at which that repeats. */
  definition: number;
  repetition: number;
  slots: number;
  outline: Outline;
}

function createTallies({ lineage }: Leaf): Tally[] {
  let repetition = 0;
  return lineage.map((element, definition) => {
    const isRepeated = element.repetition_type === "REPEATED";
    const tally = { isRepeated, definition, repetition, slots: 0, outline: [] };
    if (isRepeated) repetition++;
    return tally;
  });
}

/** Takes `count` equal pairs of levels. */
function addRun(tally: Tally, repetition: number, definition: number, count: number): void {
  const { outline, isRepeated } = tally;
  if (definition < tally.definition) return;
  const isPresent = definition > tally.definition;
  if (repetition <= tally.repetition) {
    if (isRepeated) for (let i = 0; i < count; i++) outline.push(isPresent ? 1 : 0);
    else if (!isPresent) for (let i = 0; i < count; i++) outline.push(tally.slots + i);
    tally.slots += count;
  } else if (isRepeated && repetition === tally.repetition + 1) {
    if (!isPresent || !outline.at(-1))
      throw new Error("a page continues a list that has not begun");
    outline[outline.length - 1] += count;
  }
}

function addLevels(tallies: Tally[], { repetitions, definitions }: DataPage, leaf: Leaf): void {
  for (let start = 0, end = 0; start < definitions.length; start = end) {
    const repetition = repetitions[start];
    const definition = definitions[start];
    if (repetition > leaf.maxRepetition || definition > leaf.maxDefinition)
      throw new Error("a page is nested deeper than its column");
    while (
      end < definitions.length &&
      definitions[end] === definition &&
      repetitions[end] === repetition
    )
      end++;
    for (const tally of tallies) addRun(tally, repetition, definition, end - start);
  }
}

export async function decodeLeaf(file: Ranges, leaf: Leaf): Promise<DecodedLeaf> {
  const tallies = createTallies(leaf);
  // Memory that is never written to costs nothing, so nulls may be counted in.
  let values: List = leaf.numbers ? new leaf.numbers(Number(leaf.chunk.num_values)) : [];
  let count = 0;
  for await (const page of dataPages(file, leaf)) {
    addLevels(tallies, page, leaf);
    if (isNumberList(values) && !fitsNumbers(page.values))
      values = Array.from<Value>(values.subarray(0, count));
    if (isNumberList(values)) values.set(page.values as number[], count);
    else for (let i = 0; i < page.values.length; i++) values.push(page.values[i]);
    count += page.values.length;
  }
  return {
    values: isNumberList(values) ? values.subarray(0, count) : values,
    outlines: tallies.map(({ outline }) => outline),
  };
}
