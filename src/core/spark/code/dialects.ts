// How each language spells texts, calls and conditions.
import type { Comparison, Language } from "../../base/query";

export interface Dialect {
  number(value: number): string;
  boolean(value: boolean): string;
  /** One of Spark's `functions`. */
  call(name: string, ...args: string[]): string;
  method(target: string, name: string, ...args: string[]): string;
  compare(column: string, op: Comparison, operand: string): string;
  /** `arePlain` if no operand is a column. */
  isIn(column: string, operands: string[], arePlain: boolean): string;
  or(a: string, b: string): string;
  not(condition: string): string;
  /** Each case is a condition and a value. */
  when(cases: string[][], otherwise?: string): string;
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
  // An editor may compose an accent with its letter, so those are escaped too.
  return `"${value.replace(/[\u0300-\u036F]|[\\"\p{Cc}\u2028-\u202E\u2066-\u2069\uFEFF]/gu, escape)}"`;
}

function invoke(name: string, ...args: string[]): string {
  return `${name}(${args.join(", ")})`;
}

/** A language of chained methods, whose functions start with `prefix`. */
function chained(prefix: string): Pick<Dialect, "call" | "method" | "isIn" | "when"> {
  return {
    call: (name, ...args) => invoke(prefix + name, ...args),
    method: (target, name, ...args) => invoke(`${target}.${name}`, ...args),
    isIn: (column, operands) => invoke(`${column}.isin`, ...operands),
    when(cases, otherwise) {
      const calls = cases.map((each) => invoke("when", ...each));
      if (otherwise) calls.push(invoke("otherwise", otherwise));
      return prefix + calls.join(".");
    },
  };
}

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
export const FUNCTIONS = "org.apache.spark.sql.functions";

const R_NAMES: Record<string, string> = { col: "column", array: "create_array" };
const NOT_IN_SPARKR = ["nullif", "url_decode"];

function rCall(name: string, ...args: string[]): string {
  if (!NOT_IN_SPARKR.includes(name)) return invoke(R_NAMES[name] ?? name, ...args);
  const columns = args.map((arg) => `${arg}@jc`);
  return `new("Column", ${invoke("sparkR.callJStatic", quote(FUNCTIONS), quote(name), ...columns)})`;
}

function rWhen([first, ...others]: string[][], otherwise?: string): string {
  const rest = others.length ? rWhen(others, otherwise) : otherwise;
  return rest ? invoke("otherwise", invoke("when", ...first), rest) : invoke("when", ...first);
}

export const DIALECTS: Record<Language, Dialect> = {
  python: {
    ...chained("F."),
    number: String,
    boolean: (value) => (value ? "True" : "False"),
    compare: (column, op, operand) => `${column} ${op === "=" ? "==" : op} ${operand}`,
    or: (a, b) => `${a} | ${b}`,
    not: (condition) => `~${condition}`,
  },
  scala: {
    ...chained(""),
    number: jvmNumber,
    boolean: String,
    // A method without parameters, such as isNull, may not be given brackets.
    method: (target, name, ...args) =>
      args.length ? invoke(`${target}.${name}`, ...args) : `${target}.${name}`,
    compare: (column, op, operand) => `${column} ${SCALA_OPERATORS[op] ?? op} ${operand}`,
    or: (a, b) => `${a} || ${b}`,
    not: (condition) => `!${condition}`,
  },
  // Java allows no import among statements, so its names are given in full.
  java: {
    ...chained(`${FUNCTIONS}.`),
    number: jvmNumber,
    boolean: String,
    compare: (column, op, operand) => `${column}.${JAVA_METHODS[op]}(${operand})`,
    or: (a, b) => `${a}.or(${b})`,
    not: (condition) => `${FUNCTIONS}.not(${condition})`,
  },
  r: {
    number: String,
    boolean: (value) => (value ? "TRUE" : "FALSE"),
    call: rCall,
    method: (target, name, ...args) => invoke(name, target, ...args),
    compare: (column, op, operand) => `${column} ${op === "=" ? "==" : op} ${operand}`,
    // SparkR's %in% takes plain values only.
    isIn: (column, operands, arePlain) =>
      arePlain
        ? `${column} %in% list(${operands.join(", ")})`
        : operands.map((operand) => `${column} == ${operand}`).join(" | "),
    or: (a, b) => `${a} | ${b}`,
    not: (condition) => `!(${condition})`,
    when: rWhen,
  },
};
