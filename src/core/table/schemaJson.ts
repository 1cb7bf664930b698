import { BinaryFileError } from "../base/errors";
import { typeName, type DataType, type Field, type SimpleKind } from "./types";

type JsonType =
  | string
  | { type: "struct"; fields: JsonField[] }
  | { type: "array"; elementType: JsonType; containsNull: boolean }
  | { type: "map"; keyType: JsonType; valueType: JsonType; valueContainsNull: boolean }
  | { type: "udt"; sqlType: JsonType };

interface JsonField {
  name: string;
  type: JsonType;
  nullable: boolean;
  metadata?: Record<string, unknown>;
}

const SIMPLE =
  /^(string|binary|boolean|byte|short|integer|long|float|double|date|timestamp|timestamp_ntz|void)$/;

function toJson(type: DataType): JsonType {
  if (type.kind === "array")
    return { type: "array", elementType: toJson(type.element), containsNull: true };
  if (type.kind === "map") {
    return {
      type: "map",
      keyType: toJson(type.key),
      valueType: toJson(type.value),
      valueContainsNull: true,
    };
  }
  if (type.kind !== "struct") return typeName(type);
  const fields = type.fields.map(({ name, type, nullable, metadata = {} }) => ({
    name,
    type: toJson(type),
    nullable,
    metadata,
  }));
  return { type: "struct", fields };
}

function fromJson(json: JsonType): DataType {
  if (typeof json === "string") {
    const decimal = /^decimal\((\d+),\s*(\d+)\)$/.exec(json);
    if (decimal)
      return { kind: "decimal", precision: Number(decimal[1]), scale: Number(decimal[2]) };
    if (/^(var)?char\(/.test(json)) return { kind: "string" };
    if (json === "variant") return { kind: "variant" };
    if (SIMPLE.test(json)) return { kind: json as SimpleKind };
    throw new BinaryFileError(`The column type "${json}" is not supported.`);
  }
  if (json.type === "udt") return fromJson(json.sqlType);
  if (json.type === "array") return { kind: "array", element: fromJson(json.elementType) };
  if (json.type === "map")
    return { kind: "map", key: fromJson(json.keyType), value: fromJson(json.valueType) };
  return {
    kind: "struct",
    fields: json.fields.map((field) => ({ ...field, type: fromJson(field.type) })),
  };
}

/** Spark's JSON form of a schema, as kept in Parquet footers and Delta logs. */
export function schemaToJson(fields: Field[]): string {
  return JSON.stringify(toJson({ kind: "struct", fields }));
}

export function schemaFromJson(text: string): Field[] {
  const type = fromJson(JSON.parse(text) as JsonType);
  return type.kind === "struct" ? type.fields : [];
}
