// Lossless changes of type, for files whose schema differs from their table's.
import { toInt, type Int } from "../base/integers";
import { DAY_MS, UTC, type Zone } from "../base/time/zone";
import { mapItems, sameName, typeSignature, type DataType, type List, type Value } from "./types";
import { variantReader } from "./variant";

export type Cast = (value: Value) => Value;

const INTEGER_DIGITS: Record<string, number> = { byte: 3, short: 5, integer: 10, long: 19 };
const same: Cast = (value) => value;

function each(...casts: (Cast | undefined)[]): Cast[] | undefined {
  return casts.includes(undefined) ? undefined : (casts as Cast[]);
}

function castPresent(from: DataType, to: DataType, zone: Zone): Cast | undefined {
  if (from.kind === "struct" && to.kind === "struct") {
    const fields = each(
      ...to.fields.map(({ name, type }): Cast | undefined => {
        const at = from.fields.findIndex((field) => sameName(field.name, name));
        const cast = at < 0 ? () => null : safeCast(from.fields[at].type, type, zone);
        return cast && ((struct) => cast((struct as Value[])[at]));
      }),
    );
    return fields && ((struct) => fields.map((field) => field(struct)));
  }
  if (from.kind === "array" && to.kind === "array") {
    const item = safeCast(from.element, to.element, zone);
    return item && ((items) => mapItems(items as List, item));
  }
  if (from.kind === "map" && to.kind === "map") {
    const pair = each(safeCast(from.key, to.key, zone), safeCast(from.value, to.value, zone));
    return (
      pair && ((pairs) => (pairs as Value[][]).map((both) => both.map((part, i) => pair[i](part))))
    );
  }
  if (from.kind === "struct" && to.kind === "variant") return variantReader(from, zone);
  return castScalar(from, to);
}

function scaledUp(digits: number): Cast {
  const factor = 10n ** BigInt(digits);
  return (value) => toInt(BigInt(value as Int) * factor);
}

function castInteger(from: DataType, to: DataType): Cast | undefined {
  const digits = INTEGER_DIGITS[from.kind];
  if (to.kind === "decimal")
    return to.precision - to.scale >= digits ? scaledUp(to.scale) : undefined;
  if (to.kind === "double") return from.kind === "long" ? undefined : same;
  return INTEGER_DIGITS[to.kind] > digits ? same : undefined;
}

function castScalar(from: DataType, to: DataType): Cast | undefined {
  if (from.kind in INTEGER_DIGITS) return castInteger(from, to);
  if (from.kind === "decimal" && to.kind === "decimal" && to.scale >= from.scale)
    return scaledUp(to.scale - from.scale);
  if (from.kind === "date" && to.kind === "timestamp_ntz")
    return (days) => toInt(BigInt(days as number) * BigInt(DAY_MS * 1000));
  if (from.kind === "binary" && to.kind === "string")
    return (bytes) => Buffer.from(bytes as Uint8Array).toString();
  const timestamps = from.kind.startsWith("timestamp") && to.kind.startsWith("timestamp");
  const toDouble = from.kind === "float" && to.kind === "double";
  return timestamps || toDouble || from.kind === "void" ? same : undefined;
}

/** How to read one file's values as a table's type, losing nothing; undefined if that cannot be done. `zone` is for times in variants. */
export function safeCast(from: DataType, to: DataType, zone = UTC): Cast | undefined {
  if (typeSignature(from) === typeSignature(to)) return same;
  const cast = castPresent(from, to, zone);
  return cast && ((value) => (value === null ? null : cast(value)));
}
