// The facts of a table's rows, in flat buffers. A field that no row has takes no room.
import type { Facts } from "../media/common/preview";
import { MEASURES, type Measure } from "../table/mediaField";
import type { Vector } from "../table/table";
import type { Value } from "../table/types";

export interface FactsStore {
  has(row: number): boolean;
  set(row: number, facts: Facts): void;
  /** Of one field or, without a name, of the struct. It also shows what is set later. */
  vector(name?: string): Vector;
}

const UNREAD = 0;
const MOST_INTEGER = 2 ** 31 - 1;

/** A header may hold any number. */
function fits(name: Measure, value: number): boolean {
  if (name === "duration") return value >= 0;
  return Number.isInteger(value) && value >= 0 && value <= MOST_INTEGER;
}

export function createFactsStore(rowCount: number): FactsStore {
  /** Code 1 is for a file that was read, and is of no known type. */
  const types: (string | null)[] = [null, null];
  const typeCodes = new Uint16Array(rowCount);
  const measures = new Map<Measure, Float64Array>();

  function codeOf(type: string | null): number {
    const known = types.indexOf(type, UNREAD + 1);
    return known < 0 ? types.push(type) - 1 : known;
  }

  function setMeasure(name: Measure, row: number, value: number): void {
    if (!measures.has(name)) measures.set(name, new Float64Array(rowCount).fill(NaN));
    measures.get(name)![row] = value;
  }

  function measureAt(name: Measure, row: number): Value {
    const value = measures.get(name)?.[row] ?? NaN;
    return Number.isNaN(value) ? null : value;
  }

  const typeAt = (row: number): Value => types[typeCodes[row]];

  return {
    has: (row) => typeCodes[row] !== UNREAD,
    set(row, facts) {
      typeCodes[row] = codeOf(facts.type ?? null);
      for (const name of MEASURES) {
        const value = facts[name];
        if (typeof value === "number" && fits(name, value)) setMeasure(name, row, value);
      }
    },
    vector(name) {
      if (name === "type") return { at: typeAt };
      if (name) return { at: (row) => measureAt(name as Measure, row) };
      return { at: (row) => [typeAt(row), ...MEASURES.map((each) => measureAt(each, row))] };
    },
  };
}
