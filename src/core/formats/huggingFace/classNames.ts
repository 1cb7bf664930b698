// A table with the names of its classes in place of their numbers.
import { findColumn, quoteColumnName } from "../../table/columns";
import { codedVector, encode, type Column, type Table } from "../../table/table";
import { isScalar, sameName, typeSignature, type DataType, type Field } from "../../table/types";
import type { Cast } from "../../table/casts";
import { classListsOf, withoutFeature } from "../parquet/features";
import type { ClassList } from "../parquet/featureTrees";
import { changeAt } from "./classNumbers";
import { isInteger } from "./labelColumns";

/** Undefined unless the path leads to whole numbers. */
function withTextAt(type: DataType, path: string[]): DataType | undefined {
  if (type.kind === "array") {
    const element = withTextAt(type.element, path);
    return element && { ...type, element };
  }
  if (!path.length) return isInteger({ type }) ? { kind: "string" } : undefined;
  if (type.kind !== "struct") return undefined;
  const at = type.fields.findIndex(({ name }) => sameName(name, path[0]));
  const text = at < 0 ? undefined : withTextAt(type.fields[at].type, path.slice(1));
  if (!text) return undefined;
  const member = { ...withoutFeature(type.fields[at]), type: text, nullable: true };
  return { ...type, fields: type.fields.with(at, member) };
}

/** The class lists that fit the field's type. */
export function nameableClasses(field: Field): ClassList[] {
  return classListsOf(field).filter(({ path }) => withTextAt(field.type, path));
}

function namedField(field: Field): Field {
  const lists = nameableClasses(field);
  if (!lists.length) return field;
  const type = lists.reduce((named, { path }) => withTextAt(named, path)!, field.type);
  return { ...withoutFeature(field), type, nullable: true };
}

/** A negative number means no class. One past the list is kept, as text. */
function namer(stored: Column): Cast {
  const casts = nameableClasses(stored).map(({ path, names }) =>
    changeAt(stored.type, path, (value) => {
      const number = Number(value);
      return number < 0 ? null : (names[number] ?? String(number));
    }),
  );
  return (value) => casts.reduce((named, cast) => cast(named), value);
}

/** The column as `stored` has it, under the name that it was selected by. */
export function storedColumn<Each extends Column>(stored: Field[], column: Each): Each {
  const found = findColumn({ schema: stored }, quoteColumnName(column.source));
  if (!found || !nameableClasses(found).length) return column;
  return { ...column, type: found.type, metadata: found.metadata };
}

/**
 * `stored` is the table's schema with the names to give. A column that is asked for in its stored type keeps its
 * numbers.
 */
export function withClassNames(base: Table, stored: Field[]): Table {
  function reading(column: Column): { own: Column; name?: Cast } {
    const named = storedColumn(stored, column);
    const own = storedColumn(base.schema, named);
    const isNamed = typeSignature(named.type) !== typeSignature(column.type);
    return { own, name: isNamed ? namer(named) : undefined };
  }

  return {
    ...base,
    schema: stored.map(namedField),
    classColumns: stored.filter((field) => nameableClasses(field).length).map(({ name }) => name),
    async *batches(columns, rows, options) {
      const readings = columns.map(reading);
      const own = readings.map((each) => each.own);
      for await (const batch of base.batches(own, rows, options)) {
        const named = readings.map(({ name }, i) =>
          name ? batch.columns[i].map(name) : batch.columns[i],
        );
        yield { rows: batch.rows, columns: named };
      }
    },
    async vector(column, signal) {
      const { own, name } = reading(column);
      const vector = await base.vector(own, signal);
      if (!name) return vector;
      if (!isScalar(own.type)) return { at: (row) => name(vector.at(row)) };
      const { codeAt, values } = vector.coded ?? encode(base.rowCount, vector.at).coded!;
      return codedVector(codeAt, values.map(name));
    },
  };
}
