// A plan as source code. Each language only says how it spells things.
import type { Comparison, Language } from "../../base/query";
import type { Literal, Predicate } from "../expressions";
import type { SparkPlan } from "../plan";

interface Dialect {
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
function quote(value: string): string {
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

const JAVA_METHODS: Record<Comparison, string> = {
  "=": "equalTo",
  "!=": "notEqual",
  "<": "lt",
  "<=": "leq",
  ">": "gt",
  ">=": "geq",
};
const SPARK_SQL = "org.apache.spark.sql";

const DIALECTS: Record<Language, Dialect> = {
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
    compare: (column, op, operand) =>
      `${column} ${op === "=" ? "===" : op === "!=" ? "=!=" : op} ${operand}`,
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

function condition(predicate: Predicate, dialect: Dialect): string {
  const column = dialect.column(predicate.column);
  const spell = ({ value, cast }: Literal): string => {
    if (typeof value !== "string")
      return typeof value === "number" ? dialect.number(value) : dialect.boolean(value);
    return cast ? dialect.cast(quote(value), quote(cast)) : quote(value);
  };
  if (predicate.op === "rlike") return dialect.method(column, "rlike", quote(predicate.pattern));
  if (predicate.op !== "in") return dialect.compare(column, predicate.op, spell(predicate.operand));
  const [isIn, isNull] = [
    dialect.isIn(column, predicate.operands, spell),
    dialect.method(column, "isNull"),
  ];
  if (!predicate.orNull) return isIn;
  return predicate.operands.length ? dialect.or(isIn, isNull) : isNull;
}

/** The calls after `load`, each as a name and its arguments. */
function transformations({ steps, select }: SparkPlan, dialect: Dialect): string[][] {
  const calls = steps.map((step) =>
    step.op === "limit" ? ["limit", String(step.count)] : ["where", condition(step, dialect)],
  );
  return select ? [...calls, ["select", ...select.map(quote)]] : calls;
}

function chain(plan: SparkPlan, dialect: Dialect, paths: string[]): string[] {
  const options = Object.entries(plan.options).map((option) => ["option", ...option.map(quote)]);
  return [...options, ["load", ...paths], ...transformations(plan, dialect)].map(
    ([name, ...args]) => dialect.method("", name, ...args),
  );
}

function rProgram(plan: SparkPlan): string[] {
  const pairs = (record: Record<string, string>): string[] =>
    Object.entries(record).map(
      ([name, value]) => `${/^[a-z][\w.]*$/i.test(name) ? name : quote(name)} = ${quote(value)}`,
    );
  const settings = pairs(plan.settings);
  const call = (target: string, ...args: string[]): string =>
    `sparkR.callJMethod(${[target, ...args].join(", ")})`;
  // read.df takes one path only.
  const load =
    plan.paths.length === 1
      ? [
          `df <- read.df(${[quote(plan.paths[0]), `source = ${quote(plan.format)}`, ...pairs(plan.options)].join(", ")})`,
        ]
      : [
          `reader <- ${call(call("spark", '"read"'), '"format"', quote(plan.format))}`,
          ...Object.entries(plan.options).map(
            (option) => `reader <- ${call("reader", '"option"', ...option.map(quote))}`,
          ),
          `df <- new("SparkDataFrame", ${call("reader", '"load"', `list(${plan.paths.map(quote).join(", ")})`)}, FALSE)`,
        ];
  return [
    ...(settings.length ? [`sparkR.session(sparkConfig = list(${settings.join(", ")}))`] : []),
    ...load,
    ...transformations(plan, DIALECTS.r).map(
      ([name, ...args]) => `df <- ${DIALECTS.r.method("df", name, ...args)}`,
    ),
  ];
}

/** Statements that, given a session named `spark`, leave the table in `df`. */
export function formatProgram(plan: SparkPlan, language: Language): string {
  if (language === "r") return `${rProgram(plan).join("\n")}\n`;
  const paths = plan.paths.map(quote);
  const calls = chain(
    plan,
    DIALECTS[language],
    language === "python" && paths.length > 1 ? [`[${paths.join(", ")}]`] : paths,
  );
  const format = `.format(${quote(plan.format)})`;
  const settings = Object.entries(plan.settings).map((setting) => setting.map(quote).join(", "));
  const filters = plan.steps.some(({ op }) => op !== "limit");
  const indented = (by: string): string => calls.map((call) => `\n${by}${call}`).join("");
  const lines = {
    python: () => [
      ...(filters ? ["from pyspark.sql import functions as F", ""] : []),
      ...settings.map((pair) => `spark.conf.set(${pair})`),
      `df = (\n    spark.read${format}${indented("    ")}\n)`,
    ],
    // The brackets let it be pasted into spark-shell line by line.
    scala: () => [
      ...(filters ? [`import ${SPARK_SQL}.functions.{col, lit}`, ""] : []),
      ...settings.map((pair) => `spark.conf.set(${pair})`),
      `val df = (\n  spark.read${format}${indented("    ")}\n)`,
    ],
    java: () => [
      ...settings.map((pair) => `spark.conf().set(${pair});`),
      `var df = spark.read()${format}${indented("    ")};`,
    ],
  }[language]();
  return `${lines.join("\n")}\n`;
}
