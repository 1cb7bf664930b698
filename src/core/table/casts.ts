// Lossless changes of type, for files whose schema differs from their table's.
import { toInt, type Int } from "../base/integers";
import { mapItems, sameName, typeSignature, type DataType, type List, type Value } from "./types";

export type Cast = (value: Value) => Value;

const WIDENING = ["byte", "short", "integer", "long"];
const same: Cast = (value) => value;

function each(...casts: (Cast | undefined)[]): Cast[] | undefined {
  return casts.includes(undefined) ? undefined : (casts as Cast[]);
}

function castPresent(from: DataType, to: DataType): Cast | undefined {
  if (from.kind === "struct" && to.kind === "struct") {
    const fields = each(
      ...to.fields.map(({ name, type }): Cast | undefined => {
        const at = from.fields.findIndex((field) => sameName(field.name, name));
        const cast = at < 0 ? () => null : safeCast(from.fields[at].type, type);
        return cast && ((struct) => cast((struct as Value[])[at]));
      }),
    );
    return fields && ((struct) => fields.map((field) => field(struct)));
  }
  if (from.kind === "array" && to.kind === "array") {
    const item = safeCast(from.element, to.element);
    return item && ((items) => mapItems(items as List, item));
  }
  if (from.kind === "map" && to.kind === "map") {
    const pair = each(safeCast(from.key, to.key), safeCast(from.value, to.value));
    return (
      pair && ((pairs) => (pairs as Value[][]).map((both) => both.map((part, i) => pair[i](part))))
    );
  }
  if (from.kind === "decimal" && to.kind === "decimal" && to.scale >= from.scale) {
    return (value) => toInt(BigInt(value as Int) * 10n ** BigInt(to.scale - from.scale));
  }
  if (from.kind === "binary" && to.kind === "string")
    return (bytes) => Buffer.from(bytes as Uint8Array).toString();
  const widens =
    WIDENING.includes(from.kind) && WIDENING.indexOf(to.kind) > WIDENING.indexOf(from.kind);
  const timestamps = from.kind.startsWith("timestamp") && to.kind.startsWith("timestamp");
  const toDouble = from.kind === "float" && to.kind === "double";
  return widens || timestamps || toDouble || from.kind === "void" ? same : undefined;
}

/** How to read one file's values as a table's type, losing nothing; undefined if that cannot be done. */
export function safeCast(from: DataType, to: DataType): Cast | undefined {
  if (typeSignature(from) === typeSignature(to)) return same;
  const cast = castPresent(from, to);
  return cast && ((value) => (value === null ? null : cast(value)));
}
