// The metadata of a table that takes its schema from an export: a new one, or one that is overwritten.
import { BinaryFileError } from "../../base/errors";
import { schemaFromJson, schemaToJson } from "../../table/schemaJson";
import { typeSignature, type DataType, type Field } from "../../table/types";
import type { Metadata, Protocol } from "./log";
import { integerOf, mapsColumns, supports } from "./properties";
import { COLUMN_ID, PHYSICAL_NAME } from "./slots";

const MAX_COLUMN_ID = "delta.columnMapping.maxColumnId";
/** These keys belong to a feature of the table that the column came from. */
const OF_A_FEATURE = /^(delta\.|parquet\.field\.|(CURRENT|EXISTS)_DEFAULT$)/;

function mapNested(type: DataType, change: (field: Field) => Field): DataType {
  if (type.kind === "struct") return { ...type, fields: mapFields(type.fields, change) };
  if (type.kind === "array") return { ...type, element: mapNested(type.element, change) };
  if (type.kind !== "map") return type;
  return { ...type, key: mapNested(type.key, change), value: mapNested(type.value, change) };
}

/** Changes the fields at every depth. */
function mapFields(fields: Field[], change: (field: Field) => Field): Field[] {
  return fields.map(change).map((field) => ({ ...field, type: mapNested(field.type, change) }));
}

export function portableMetadata({ metadata = {} }: Field): Record<string, unknown> {
  return Object.fromEntries(Object.entries(metadata).filter(([key]) => !OF_A_FEATURE.test(key)));
}

function portable(field: Field): Field {
  return { name: field.name, type: field.type, nullable: true, metadata: portableMetadata(field) };
}

/** For plain Parquet, from which Spark would carry the keys into its next Delta table. */
export function withoutFeatureKeys<Given extends Field>(column: Given): Given {
  const [{ type, metadata }] = mapFields([column], (field) => ({
    ...field,
    metadata: field.metadata && portableMetadata(field),
  }));
  return { ...column, type, metadata };
}

export function refuseInvalidColumns(fields: Field[]): void {
  mapFields(fields, (field) => {
    const { name, type } = field;
    if (/[ ,;{}()\n\t=]/.test(name)) {
      const reason = `Delta does not allow the column name "${name}", as it holds a space or one of , ; { } ( ) =. Leave the column out, or export to Parquet.`;
      throw new BinaryFileError(reason, "DELTA_INVALID_CHARACTERS_IN_COLUMN_NAMES");
    }
    const wide = /(?:^|[:<,])decimal\((39|[4-9]\d|\d{3}),/.exec(typeSignature(type));
    if (wide)
      throw new BinaryFileError(
        `Delta allows decimals of 38 digits, and the column ${name} has ${wide[1]}. Leave it out, or export to Parquet.`,
        "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
      );
    return field;
  });
}

/** The protocol that these columns need, if the table's is not enough. */
export function protocolFor(fields: Field[], current: Protocol | undefined): Protocol | undefined {
  const needsNtz = fields.some(({ type }) => /(^|[:<,])timestamp_ntz/.test(typeSignature(type)));
  if (!needsNtz) return current ? undefined : { minReaderVersion: 1, minWriterVersion: 2 };
  if (current && supports({ protocol: current }, "timestampNtz")) return undefined;
  if (current)
    throw new BinaryFileError(
      "The Delta table would need the feature timestampNtz. Export to a new table instead.",
    );
  return {
    minReaderVersion: 3,
    minWriterVersion: 7,
    readerFeatures: ["timestampNtz"],
    writerFeatures: ["timestampNtz"],
  };
}

function allFields(fields: Field[]): Field[] {
  const all: Field[] = [];
  mapFields(fields, (field) => {
    all.push(field);
    return field;
  });
  return all;
}

/** A column that keeps its name and type keeps its mapping, by which clustering knows it. */
function withMapping(fields: Field[], before: Metadata, writeId: string): Partial<Metadata> {
  const earlier = schemaFromJson(before.schemaString);
  const ids = allFields(earlier).map(({ metadata }) => Number(metadata?.[COLUMN_ID] ?? 0));
  let lastId = Math.max(integerOf(before, MAX_COLUMN_ID) ?? 0, ...ids);
  const mapped = fields.flatMap((column) => {
    const same = earlier.filter(
      ({ name, type }) =>
        name === column.name && typeSignature(type) === typeSignature(column.type),
    );
    const kept = allFields(same);
    return mapFields([column], (field) => {
      const old = kept.shift()?.metadata;
      const id = (old?.[COLUMN_ID] as number | undefined) ?? ++lastId;
      const physicalName = old?.[PHYSICAL_NAME] ?? `col-${writeId}-${id}`;
      const metadata = { ...field.metadata, [COLUMN_ID]: id, [PHYSICAL_NAME]: physicalName };
      return { ...field, metadata };
    });
  });
  return {
    schemaString: schemaToJson(mapped),
    configuration: { ...before.configuration, [MAX_COLUMN_ID]: String(lastId) },
  };
}

/** `writeId` is a UUID that stays the same when a commit is tried again. */
export function metadataFor(
  columns: Field[],
  partitionColumns: string[],
  before: Metadata | undefined,
  writeId: string,
): Metadata {
  const fields = mapFields(columns, portable);
  return {
    id: writeId,
    format: { provider: "parquet", options: {} },
    configuration: {},
    createdTime: Date.now(),
    ...before,
    schemaString: schemaToJson(fields),
    partitionColumns,
    ...(before && mapsColumns(before) && withMapping(fields, before, writeId)),
  };
}
