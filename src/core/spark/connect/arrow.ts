// Spark Connect sends rows as Arrow. This turns them into our values.
import { tableFromIPC } from "@uwdata/flechette";
import { toInt } from "../../base/integers";
import { DAY_MS } from "../../base/time/zone";
import type { DataType, Field, Value } from "../../table/types";

function toValue(raw: unknown, type: DataType): Value {
  if (raw === null || raw === undefined) return null;
  switch (type.kind) {
    case "date":
      return (raw as number) / DAY_MS;
    case "struct":
      return type.fields.map(({ name, type }) =>
        toValue((raw as Record<string, unknown>)[name], type),
      );
    case "array":
      return Array.from(raw as unknown[], (item) => toValue(item, type.element));
    case "map":
      return (raw as unknown[][]).map(([key, item]) => [
        toValue(key, type.key),
        toValue(item, type.value),
      ]);
    default:
      return typeof raw === "bigint" ? toInt(raw) : (raw as Value);
  }
}

/** The columns of one Arrow batch from Spark. */
export function decodeArrow(bytes: Uint8Array, fields: Field[]): Value[][] {
  // The copy aligns the buffers, which typed arrays need.
  const table = tableFromIPC(new Uint8Array(bytes), {
    useBigInt: true,
    useBigIntTimestamp: true,
    useDecimalInt: true,
  });
  return fields.map(({ type }, i) => Array.from(table.getChildAt(i), (raw) => toValue(raw, type)));
}
