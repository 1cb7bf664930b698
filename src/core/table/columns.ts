// Column names, as users type them, resolved against a schema.
import { BinaryFileError } from "../base/errors";
import { byLikeness } from "../base/suggestions";
import type { Column } from "./table";
import { sameName, type Field, type Value } from "./types";

interface Schemas {
  schema: Field[];
  hidden?: Field[];
}

export function wholeColumn(field: Field): Column {
  return { ...field, source: [field.name] };
}

/** `a.b` is field b of a; backticks keep a dot in a name. */
function splitColumnName(name: string): string[] {
  const parts = name.match(/`(?:[^`]|``)*`|[^.]+/g) ?? [name];
  return parts.map((part) =>
    /^`.*`$/s.test(part) ? part.slice(1, -1).replaceAll("``", "`") : part,
  );
}

/** The spelling that Spark, and `findColumn`, read back as exactly this column. */
export function quoteColumnName(source: string[]): string {
  return source
    .map((part) => (/^\w+$/.test(part) ? part : `\`${part.replaceAll("`", "``")}\``))
    .join(".");
}

function descend(fields: Field[], parts: string[]): Column | undefined {
  const [name, ...rest] = parts;
  const found =
    fields.find((field) => field.name === name) ??
    fields.find((field) => sameName(field.name, name));
  if (!found) return undefined;
  if (!rest.length) return { ...wholeColumn(found), name };
  const child = found.type.kind === "struct" ? descend(found.type.fields, rest) : undefined;
  return (
    child && {
      ...child,
      nullable: found.nullable || child.nullable,
      source: [found.name, ...child.source],
    }
  );
}

/** Ignores case and, as Spark does, names the result as it was typed. */
export function findColumn({ schema, hidden = [] }: Schemas, name: string): Column | undefined {
  const fields = [...schema, ...hidden];
  return descend(fields, splitColumnName(name)) ?? descend(fields, [name]);
}

export function resolveColumn(schemas: Schemas, name: string): Column {
  const column = findColumn(schemas, name);
  if (column) return column;
  const [top] = splitColumnName(name);
  const named = (schemas.hidden ?? []).filter((field) => sameName(field.name, top));
  const names = [...schemas.schema, ...named].flatMap((field) => [
    field.name,
    ...children(wholeColumn(field)).map(({ source }) => source.join(".")),
  ]);
  const reason = `There is no column "${name}". Did you mean one of these? ${byLikeness(name, names).slice(0, 5).join(", ")}`;
  throw new BinaryFileError(reason, "UNRESOLVED_COLUMN.WITH_SUGGESTION");
}

/** A struct's fields as columns; none for any other type. */
export function children(column: Column): Column[] {
  if (column.type.kind !== "struct") return [];
  return column.type.fields.map((child) => ({
    ...child,
    nullable: column.nullable || child.nullable,
    source: [...column.source, child.name],
  }));
}

/** The columns of `select(...names)`, which may include `*` and `struct.*`. */
export function selectColumns(schemas: Schemas, names: string[] = ["*"]): Column[] {
  return names.flatMap((name) => {
    if (name === "*") return schemas.schema.map(wholeColumn);
    const parent = name.endsWith(".*") ? findColumn(schemas, name.slice(0, -2)) : undefined;
    return parent?.type.kind === "struct" ? children(parent) : [resolveColumn(schemas, name)];
  });
}

/** Takes a column's value out of the value of the top-level field that holds it. */
export function nestedPicker(top: Field, source: string[]): (value: Value) => Value {
  let type = top.type;
  const positions = source.slice(1).map((name) => {
    const fields = type.kind === "struct" ? type.fields : [];
    const position = fields.findIndex((child) => child.name === name);
    type = fields[position].type;
    return position;
  });
  return (value) =>
    positions.reduce((parent, position) => (parent as Value[] | null)?.[position] ?? null, value);
}
