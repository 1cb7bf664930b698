// Filters as Spark expressions. They stay trees all the way, so no name or value is ever spliced into SQL.
import { accentForms, globForms } from "../base/accents";
import { escapeRegex, translateGlob } from "../base/glob";
import { escapeUri } from "../base/locations";
import type { Comparison, Filter } from "../base/query";
import { findColumn, quoteColumnName } from "../table/columns";
import { filterValue, searchGlob } from "../table/filter";
import { formatLiteral } from "../table/literals";
import { holdsUris, requirePathColumn } from "../table/pathVectors";
import type { Table } from "../table/table";
import { typeName } from "../table/types";

export type Schemas = Pick<Table, "schema" | "hidden" | "zone">;

/** Text may carry the type that Spark should cast it to. */
export interface Literal {
  value: string | number | boolean;
  cast?: string;
}

export type Predicate =
  | { op: Comparison; column: string; operand: Literal }
  | { op: "in"; column: string; operands: Literal[]; orNull: boolean }
  | { op: "rlike"; column: string; pattern: string };

function toLiteral(text: string, name: string, schemas: Schemas): Literal {
  const column = findColumn(schemas, name);
  if (!column) return { value: text };
  const { type } = column;
  const value = filterValue(text, column, schemas.zone);
  if (typeof value === "string" || typeof value === "boolean") return { value };
  if (type.kind === "decimal" && !Number.isInteger(Number(value)))
    return { value: text.trim(), cast: "double" };
  if (type.kind === "decimal")
    return { value: formatLiteral(value, type)!, cast: `decimal(38,${type.scale})` };
  if (/^(byte|short|integer|long|double)$/.test(type.kind)) {
    if (typeof value === "bigint") return { value: String(value), cast: "decimal(38,0)" };
    return Math.abs(value as number) <= Number.MAX_SAFE_INTEGER
      ? { value: value as number }
      : { value: `${value as number}`, cast: "double" };
  }
  return { value: formatLiteral(value, type)!, cast: typeName(type) };
}

/** A Java regular expression for the paths that a filter on names, folders or extensions keeps. */
function pathPattern(
  filter: Extract<Filter, { kind: "search" | "folder" | "extension" }>,
  uris: boolean,
): string {
  const spell = uris ? escapeUri : (text: string): string => text;
  const anyOf = (texts: string[]): string =>
    `(?:${
      texts
        .flatMap(accentForms)
        .map((text) => escapeRegex(spell(text)))
        .join("|") || "(?!)"
    })`;
  if (filter.kind === "search") {
    const anyCharacter = uris ? "(?:%..|[^/%])" : "[^/]";
    const sources = globForms(searchGlob(filter.text)).map(
      (glob) => translateGlob(glob, anyCharacter, spell).source,
    );
    return `(?iu)(?:^|/)(?:${sources.join("|")})\\z`;
  }
  if (filter.kind === "folder") {
    const folders = filter.values.map((folder) => {
      if (!folder) return "";
      const written = uris ? folder.replace(/^file:\/(?!\/)/, "file:///") : folder;
      return `${written}/`;
    });
    return `^${anyOf(folders)}[^/]*\\z`;
  }
  const extensions = anyOf(filter.values.filter(Boolean));
  const orNoExtension = filter.values.includes("") ? "|[^/][^/.]*|[^/]*\\." : "";
  return `(?iu)(?:^|/)(?:[^/]+\\.${extensions}${orNoExtension})\\z`;
}

/** The spelling that Spark resolves to the same column as we do. */
export function sparkColumnName(name: string, schemas: Schemas): string {
  const column = findColumn(schemas, name);
  return column ? quoteColumnName([...column.source.slice(0, -1), column.name]) : name;
}

export function toPredicate(
  filter: Exclude<Filter, { kind: "limit" }>,
  schemas: Schemas,
): Predicate {
  if (filter.kind === "compare") {
    const forms = accentForms(filter.value);
    if (forms.length > 1 && filter.op === "=")
      return toPredicate({ kind: "in", column: filter.column, values: [filter.value] }, schemas);
    if (forms.length > 1 && filter.op === "!=") {
      const pattern = `(?s)^(?!(?:${forms.map(escapeRegex).join("|")})\\z)`;
      return { op: "rlike", column: sparkColumnName(filter.column, schemas), pattern };
    }
    return {
      op: filter.op,
      column: sparkColumnName(filter.column, schemas),
      operand: toLiteral(filter.value, filter.column, schemas),
    };
  }
  if (filter.kind === "in") {
    const operands = filter.values.flatMap((text) =>
      text === null ? [] : accentForms(text).map((form) => toLiteral(form, filter.column, schemas)),
    );
    return {
      op: "in",
      column: sparkColumnName(filter.column, schemas),
      operands,
      orNull: filter.values.includes(null),
    };
  }
  const column = requirePathColumn(schemas.schema);
  return {
    op: "rlike",
    column: quoteColumnName(column.source),
    pattern: pathPattern(filter, holdsUris(column)),
  };
}
