// How each language spells texts, calls and conditions.
import type { Comparison, Language } from "../../base/query";
import type { Literal, Predicate } from "../expressions";

export interface Dialect {
  text(value: string): string;
  number(value: number): string;
  boolean(value: boolean): string;
  column(name: string): string;
  cast(text: string, type: string): string;
  compare(column: string, op: Comparison, operand: string): string;
  isIn(column: string, operands: Literal[], spell: (literal: Literal) => string): string;
  method(target: string, name: string, ...args: string[]): string;
  or(a: string, b: string): string;
}

const NAMED_ESCAPES: Record<string, string> = {
  "\\": "\\\\",
  '"': '\\"',
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

/** Escapes what would end the text or be invisible in it. The escapes are the same in all four languages. */
export function quote(value: string): string {
  const escape = (char: string): string =>
    NAMED_ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${value.replace(/[\\"\p{Cc}\u2028-\u202E\u2066-\u2069\uFEFF]/gu, escape)}"`;
}

const CHAINED = {
  text: quote,
  number: String,
  boolean: String,
  method: (target: string, name: string, ...args: string[]) =>
    `${target}.${name}(${args.join(", ")})`,
  isIn: (column: string, operands: Literal[], spell: (literal: Literal) => string) =>
    `${column}.isin(${operands.map(spell).join(", ")})`,
};

function jvmNumber(value: number): string {
  return Number.isInteger(value) && Math.abs(value) >= 2 ** 31 ? `${value}L` : String(value);
}

const SCALA_OPERATORS: Partial<Record<Comparison, string>> = { "=": "===", "!=": "=!=" };
const JAVA_METHODS: Record<Comparison, string> = {
  "=": "equalTo",
  "!=": "notEqual",
  "<": "lt",
  "<=": "leq",
  ">": "gt",
  ">=": "geq",
};
export const SPARK_SQL = "org.apache.spark.sql";

export const DIALECTS: Record<Language, Dialect> = {
  python: {
    ...CHAINED,
    boolean: (value) => (value ? "True" : "False"),
    column: (name) => `F.col(${quote(name)})`,
    cast: (text, type) => `F.lit(${text}).cast(${type})`,
    compare: (column, op, operand) => `${column} ${op === "=" ? "==" : op} ${operand}`,
    or: (a, b) => `${a} | ${b}`,
  },
  scala: {
    ...CHAINED,
    number: jvmNumber,
    // A method without parameters, such as isNull, may not be given brackets.
    method: (target, name, ...args) =>
      args.length ? CHAINED.method(target, name, ...args) : `${target}.${name}`,
    column: (name) => `col(${quote(name)})`,
    cast: (text, type) => `lit(${text}).cast(${type})`,
    compare: (column, op, operand) => `${column} ${SCALA_OPERATORS[op] ?? op} ${operand}`,
    or: (a, b) => `${a} || ${b}`,
  },
  // Java allows no import among statements, so its names are given in full.
  java: {
    ...CHAINED,
    number: jvmNumber,
    column: (name) => `${SPARK_SQL}.functions.col(${quote(name)})`,
    cast: (text, type) => `${SPARK_SQL}.functions.lit(${text}).cast(${type})`,
    compare: (column, op, operand) => `${column}.${JAVA_METHODS[op]}(${operand})`,
    or: (a, b) => `${a}.or(${b})`,
  },
  r: {
    text: quote,
    number: String,
    boolean: (value) => (value ? "TRUE" : "FALSE"),
    column: (name) => `column(${quote(name)})`,
    cast: (text, type) => `cast(lit(${text}), ${type})`,
    compare: (column, op, operand) => `${column} ${op === "=" ? "==" : op} ${operand}`,
    // SparkR's %in% takes plain values only.
    isIn: (column, operands, spell) =>
      operands.some(({ cast }) => cast)
        ? operands.map((operand) => `${column} == ${spell(operand)}`).join(" | ")
        : `${column} %in% list(${operands.map(spell).join(", ")})`,
    method: (target, name, ...args) => `${name}(${[target, ...args].join(", ")})`,
    or: (a, b) => `${a} | ${b}`,
  },
};

export function formatPredicate(predicate: Predicate, dialect: Dialect): string {
  const column = dialect.column(predicate.column);
  const spell = ({ value, cast }: Literal): string => {
    if (typeof value === "number") return dialect.number(value);
    if (typeof value === "boolean") return dialect.boolean(value);
    return cast ? dialect.cast(quote(value), quote(cast)) : quote(value);
  };
  if (predicate.op === "rlike") return dialect.method(column, "rlike", quote(predicate.pattern));
  if (predicate.op !== "in") return dialect.compare(column, predicate.op, spell(predicate.operand));
  const isIn = dialect.isIn(column, predicate.operands, spell);
  const isNull = dialect.method(column, "isNull");
  if (!predicate.orNull) return isIn;
  return predicate.operands.length ? dialect.or(isIn, isNull) : isNull;
}
