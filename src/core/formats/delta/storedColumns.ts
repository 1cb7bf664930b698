// Where a table's columns are in its files: under their own names, or mapped by a physical name or an id.
import { BinaryFileError } from "../../base/errors";
import type { Column } from "../../table/table";
import type { DataType, Field } from "../../table/types";
import { holdsVariant } from "../../table/variant";
import type { ParquetFile } from "../parquet/reader";
import { damagedLog } from "./actions";
import type { Snapshot } from "./log";

const PHYSICAL_NAME = "delta.columnMapping.physicalName";
const ID = "delta.columnMapping.id";
/** What only means something in the table that it was written for. */
const OWN_KEYS = /^(delta\.columnMapping\.|delta\.typeChanges$|parquet\.field\.nested\.ids$)/;
/** Stands for a field that a file lacks. */
const ABSENT = "\0";

export type MappingMode = "none" | "name" | "id";

function changeFields(type: DataType, change: (field: Field) => Field): DataType {
  const inner = (each: DataType): DataType => changeFields(each, change);
  if (type.kind === "array") return { ...type, element: inner(type.element) };
  if (type.kind === "map") return { ...type, key: inner(type.key), value: inner(type.value) };
  if (type.kind !== "struct") return type;
  return {
    ...type,
    fields: type.fields.map((each) => change({ ...each, type: inner(each.type) })),
  };
}

function changeAll(fields: Field[], change: (field: Field) => Field): Field[] {
  return fields.map((field) => change({ ...field, type: changeFields(field.type, change) }));
}

/** The property counts only where the protocol allows it. */
export function mappingMode({ protocol, metadata, metadataPath }: Snapshot): MappingMode {
  const { minReaderVersion, readerFeatures } = protocol;
  if (minReaderVersion !== 2 && !readerFeatures?.includes("columnMapping")) return "none";
  const mode = metadata.configuration?.["delta.columnMapping.mode"]?.toLowerCase() ?? "none";
  if (mode === "none" || mode === "name" || mode === "id") return mode;
  throw damagedLog(metadataPath, `its column mapping mode "${mode}" is unknown`);
}

export function refuseUnmapped(fields: Field[], mode: MappingMode, metadataPath: string): void {
  if (mode === "none") return;
  changeAll(fields, (field) => {
    if (typeof field.metadata?.[PHYSICAL_NAME] !== "string")
      throw damagedLog(metadataPath, `the column ${field.name} has no physical name`);
    if (mode === "id" && typeof field.metadata[ID] !== "number")
      throw damagedLog(metadataPath, `the column ${field.name} has no id`);
    return field;
  });
}

/** The name in the log's partition values, and in files that are not read by id. */
export function physicalName({ name, metadata }: Field, mode: MappingMode): string {
  return mode === "none" ? name : (metadata![PHYSICAL_NAME] as string);
}

/** The columns as a reader sees them, and as an export may copy them. */
export function withoutMapping(fields: Field[]): Field[] {
  return changeAll(fields, (field) => {
    const kept = Object.entries(field.metadata ?? {}).filter(([key]) => !OWN_KEYS.test(key));
    return { ...field, metadata: Object.fromEntries(kept) };
  });
}

function namesIn({ path, metadata }: ParquetFile, mode: MappingMode): (field: Field) => string {
  if (mode !== "id") return (field) => physicalName(field, mode);
  const withIds = metadata.schema.slice(1).filter(({ field_id }) => field_id !== undefined);
  if (!withIds.length)
    throw new BinaryFileError(
      `${path} has no field ids, and its Delta table finds its columns by them.`,
    );
  const names = new Map(withIds.map(({ field_id, name }) => [field_id, name]));
  return (field) => names.get(field.metadata![ID] as number) ?? ABSENT;
}

/** A UUID is read as bytes, which a variant would then show as base64. */
function refuseShreddedUuid({ path, metadata }: ParquetFile, name: string, type: DataType): void {
  const isShreddedUuid = ({ name, logical_type }: (typeof metadata.schema)[number]): boolean =>
    name === "typed_value" && logical_type?.type === "UUID";
  if (holdsVariant(type) && metadata.schema.some(isShreddedUuid))
    throw new BinaryFileError(
      `Cannot read the variant column ${name}: ${path} has shredded UUIDs. Leave the column out.`,
    );
}

/** The column with the names that this file has for it, and for the fields inside it. */
export function storedColumn(
  fields: Field[],
  mode: MappingMode,
  file: ParquetFile,
  column: Column,
): Column {
  const nameOf = namesIn(file, mode);
  let type: DataType = { kind: "struct", fields };
  const source: string[] = [];
  for (const name of column.source) {
    const siblings: Field[] = type.kind === "struct" ? type.fields : [];
    const field = siblings.find((each) => each.name === name)!;
    source.push(nameOf(field));
    type = field.type;
  }
  refuseShreddedUuid(file, column.source.join("."), type);
  const renamed = changeFields(type, (field) => ({ ...field, name: nameOf(field) }));
  return { ...column, source, type: renamed };
}
