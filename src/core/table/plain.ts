// Cells as the library gives them to a program.
import type { Int } from "../base/integers";
import { microsToMs } from "../base/time/timestamps";
import { DAY_MS, UTC } from "../base/time/zone";
import { formatValue } from "./text";
import { mapItems, type DataType, type Field, type List, type Value } from "./types";

/** A struct as an object. A field may be called anything, `__proto__` included. */
export function plainObject(fields: Field[], values: Value[]): Record<string, unknown> {
  return Object.fromEntries(fields.map(({ name, type }, i) => [name, plainValue(values[i], type)]));
}

/** A cell as a JavaScript program expects it. Decimals are text, which is exact. */
export function plainValue(value: Value, type: DataType): unknown {
  if (value === null) return null;
  switch (type.kind) {
    case "timestamp":
    case "timestamp_ntz":
      return new Date(microsToMs(value as Int));
    case "date":
      return new Date((value as number) * DAY_MS);
    case "decimal":
      return formatValue(value, type, UTC);
    case "binary": {
      const { buffer, byteOffset, length } = value as Uint8Array;
      return new Uint8Array(buffer, byteOffset, length);
    }
    case "struct":
      return plainObject(type.fields, value as Value[]);
    case "array":
      return mapItems(value as List, (item) => plainValue(item, type.element));
    case "map": {
      const pairs = (value as Value[][]).map(
        ([key, item]) => [plainValue(key, type.key), plainValue(item, type.value)] as const,
      );
      return type.key.kind === "string" ? Object.fromEntries(pairs) : new Map(pairs);
    }
    default:
      return value;
  }
}
