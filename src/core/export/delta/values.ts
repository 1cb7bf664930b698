// Puts an export's values in the table's shape, and holds them to NOT NULL, char(n) and varchar(n).
import { BinaryFileError } from "../../base/errors";
import { formatCount } from "../../base/words";
import type { Value } from "../../table/types";
import type { Fit } from "./fit";

export interface Conversion {
  table: string;
  /** One for each column of the files. */
  fits: Fit[];
}

const SHOWN_CHARACTERS = 200;

function refuseNull(fit: Fit, table: string): void {
  if (!fit.nullable)
    throw new BinaryFileError(
      `Cannot write to the Delta table ${table}: its column ${fit.label} is NOT NULL, and the export holds a null there.`,
      "DELTA_NOT_NULL_CONSTRAINT_VIOLATED",
    );
}

function refuseLongText({ label, longest = Infinity }: Fit, text: string, table: string): void {
  // A character takes one or two of a string's units.
  if (text.length <= longest) return;
  if (text.length <= 2 * longest && [...text].length <= longest) return;
  const shown = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
  throw new BinaryFileError(
    `Cannot write to the Delta table ${table}: its column ${label} has a length of at most ${formatCount(longest)}, and ${JSON.stringify(shown)} is longer.`,
    "DELTA_EXCEED_CHAR_VARCHAR_LIMIT",
  );
}

function fitParts(fits: Fit[], parts: Value[], table: string): Value[] {
  return fits.map((fit) => fitValue(fit, fit.from === undefined ? null : parts[fit.from], table));
}

export function fitValue(fit: Fit, value: Value, table: string): Value {
  if (fit.asIs) return value;
  if (value === null) refuseNull(fit, table);
  if (typeof value === "string") refuseLongText(fit, value, table);
  // A typed array holds neither a null nor a text.
  if (!Array.isArray(value)) return value;
  const { kind } = fit.field.type;
  if (kind === "array") return value.map((item) => fitValue(fit.inner[0], item, table));
  if (kind === "map") return value.map((pair) => fitParts(fit.inner, pair as Value[], table));
  return fitParts(fit.inner, value, table);
}

export function convert(conversion: unknown, columns: Value[][]): Value[][] {
  const { table, fits } = conversion as Conversion;
  return fits.map((fit) => {
    const values = fit.from === undefined ? columns[0].map(() => null) : columns[fit.from];
    return fit.asIs ? values : values.map((value) => fitValue(fit, value, table));
  });
}
