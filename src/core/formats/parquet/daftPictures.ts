// Daft stores a decoded picture as a list of samples. Its size is in the fields beside it, or in the file's Arrow schema.
import type { Field as ArrowField } from "@uwdata/flechette";
import type { Shape } from "../../media/common/raster";
import type { DataType, Field } from "../../table/types";

export const ARROW_SCHEMA_KEY = "ARROW:schema";
/** In a field's metadata, so that it also travels with an export. */
const SHAPE = "daft.image";
const FIXED_SHAPE = "FixedShapeImage";

/** The fields beside `data`, where pictures differ in size. */
export const SHAPE_FIELDS = ["width", "height", "channel"];

/** Daft has only 8-bit samples, and unsigned bytes are read as shorts. */
function isSampleList(type: DataType): boolean {
  return type.kind === "array" && type.element.kind === "short";
}

function isPictureStruct(type: DataType): boolean {
  if (type.kind !== "struct") return false;
  const [data, ...others] = type.fields;
  const names = others.map(({ name }) => name).join();
  return names === "channel,height,width,mode" && data.name === "data" && isSampleList(data.type);
}

/** Of a column whose pictures all have one size. */
export function fixedShapeOf({ type, metadata }: Field): Shape | undefined {
  const stated = isSampleList(type) && metadata?.[SHAPE];
  const [, width, height, channels] =
    /^(\d+)x(\d+)x([1-4])$/.exec(typeof stated === "string" ? stated : "") ?? [];
  return width
    ? { width: Number(width), height: Number(height), channels: Number(channels) }
    : undefined;
}

export function holdsPictures(field: Field): boolean {
  const { type } = field;
  if (type.kind !== "struct") return fixedShapeOf(field) !== undefined;
  return isPictureStruct(type) || type.fields.some(holdsPictures);
}

/** Whether the field's lists are the samples of pictures. */
export function isSamples(field: Field, parent?: Field): boolean {
  if (field.type.kind !== "array") return false;
  return fixedShapeOf(field) !== undefined || (!!parent && isPictureStruct(parent.type));
}

function statedShape({ metadata }: ArrowField): string | undefined {
  const json = metadata?.get("ARROW:extension:metadata");
  if (!json?.includes(FIXED_SHAPE)) return undefined;
  const parsed = JSON.parse(json) as Record<string, unknown>;
  const { [FIXED_SHAPE]: shape } = (parsed.datatype ?? parsed) as Record<
    string,
    [string, number, number] | undefined
  >;
  if (!shape) return undefined;
  // A mode has a letter for each channel: L, LA, RGB, RGBA.
  const [mode, height, width] = shape;
  return `${width}x${height}x${mode.length}`;
}

function withShapes(fields: Field[], arrowFields: ArrowField[]): Field[] {
  return fields.map((field, i) => {
    const { type } = field;
    const arrowField = arrowFields[i];
    if (type.kind === "struct" && "children" in arrowField.type)
      return {
        ...field,
        type: { ...type, fields: withShapes(type.fields, arrowField.type.children!) },
      };
    const shape = statedShape(arrowField);
    return shape ? { ...field, metadata: { ...field.metadata, [SHAPE]: shape } } : field;
  });
}

export async function withPictureShapes(fields: Field[], arrowSchema = ""): Promise<Field[]> {
  const bytes = Buffer.from(arrowSchema, "base64");
  if (!bytes.includes(FIXED_SHAPE)) return fields;
  const { tableFromIPC } = await import("@uwdata/flechette");
  try {
    return withShapes(fields, tableFromIPC(new Uint8Array(bytes)).schema.fields);
  } catch {
    // The lists can be read without it.
    return fields;
  }
}
