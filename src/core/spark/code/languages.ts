// A plan as a whole program, in each language.
import type { Language } from "../../base/query";
import type { SparkPlan } from "../plan";
import type { Read } from "../trees";
import { DIALECTS, FUNCTIONS, quote } from "./dialects";
import { toProgram, type Call, type TableDefinition } from "./statements";

const LINE_WIDTH = 100;

interface Syntax {
  comment: string;
  /** What comes before the definitions. */
  preamble(functions: string[], settings: SparkPlan["settings"]): string[];
  column(name: string, value: string): string;
  table(definition: TableDefinition): string[];
}

function settingArguments(settings: SparkPlan["settings"]): string[] {
  return Object.entries(settings).map((setting) => setting.map(quote).join(", "));
}

/** A long list of columns gets a line for each. */
function chainedCall([name, ...args]: Call): string {
  const line = `.${name}(${args.join(", ")})`;
  const isList = /^(select|agg|groupBy)$/.test(name) && args.length > 1;
  if (!isList || line.length <= LINE_WIDTH) return line;
  return `.${name}(\n        ${args.join(",\n        ")}\n    )`;
}

/** The source, and then each call on a line of its own. */
function chain(
  { source, calls }: TableDefinition,
  reader: string,
  loadArguments = (paths: string[]): string[] => paths,
): string {
  const lines = (start: string, all: Call[]): string =>
    [start, ...all.map(chainedCall)].join("\n    ");
  if (source === "oneRow") return lines("spark.range(1)", calls);
  if ("table" in source) return lines(source.table, calls);
  return lines(`${reader}.format(${quote(source.format)})`, [
    ...Object.entries(source.options).map((option) => ["option", ...option.map(quote)]),
    ...(source.schema ? [["schema", quote(source.schema)]] : []),
    ["load", ...loadArguments(source.paths.map(quote))],
    ...calls,
  ]);
}

function rNamedArguments(record: Record<string, string>): string[] {
  return Object.entries(record).map(([name, value]) => {
    const isIdentifier = /^[a-z][\w.]*$/i.test(name);
    return `${isIdentifier ? name : quote(name)} = ${quote(value)}`;
  });
}

function rJavaCall(target: string, method: string, ...args: string[]): string {
  return `sparkR.callJMethod(${[target, quote(method), ...args].join(", ")})`;
}

function rLoad(name: string, { paths, format, options, schema }: Read): string[] {
  if (paths.length === 1) {
    const named = rNamedArguments({
      source: format,
      ...(schema && { schema }),
      // SparkR would otherwise take the text NA for null.
      ...(format === "csv" && { "na.strings": "" }),
      ...options,
    });
    return [`${name} <- read.df(${[quote(paths[0]), ...named].join(", ")})`];
  }
  // read.df takes one path only, so several go to Java's reader.
  const reader = rJavaCall(rJavaCall("spark", "read"), "format", quote(format));
  const optionCalls = Object.entries(options).map((option) =>
    rJavaCall("reader", "option", ...option.map(quote)),
  );
  const load = rJavaCall("reader", "load", `list(${paths.map(quote).join(", ")})`);
  return [
    ...[reader, ...optionCalls].map((call) => `reader <- ${call}`),
    `${name} <- new("SparkDataFrame", ${load}, FALSE)`,
  ];
}

function rTable({ name, source, calls }: TableDefinition): string[] {
  const lines = calls.map(
    ([method, ...args]) => `${name} <- ${DIALECTS.r.method(name, method, ...args)}`,
  );
  if (source === "oneRow") return [`${name} <- sql("SELECT 1")`, ...lines];
  return "table" in source
    ? [`${name} <- ${source.table}`, ...lines]
    : [...rLoad(name, source), ...lines];
}

const SYNTAXES: Record<Language, Syntax> = {
  python: {
    comment: "#",
    preamble: (functions, settings) => [
      ...(functions.length ? ["from pyspark.sql import functions as F", ""] : []),
      ...settingArguments(settings).map((pair) => `spark.conf.set(${pair})`),
    ],
    column: (name, value) => `${name} = ${value}`,
    table(definition) {
      const asList = (paths: string[]): string[] =>
        paths.length > 1 ? [`[${paths.join(", ")}]`] : paths;
      return [`${definition.name} = (`, `    ${chain(definition, "spark.read", asList)}`, ")"];
    },
  },
  scala: {
    comment: "//",
    preamble: (functions, settings) => [
      ...(functions.length ? [`import ${FUNCTIONS}.{${functions.join(", ")}}`, ""] : []),
      ...settingArguments(settings).map((pair) => `spark.conf.set(${pair})`),
    ],
    column: (name, value) => `val ${name} = ${value}`,
    // The brackets let it be pasted into spark-shell line by line.
    table: (definition) => [
      `val ${definition.name} = (`,
      `  ${chain(definition, "spark.read")}`,
      ")",
    ],
  },
  java: {
    comment: "//",
    preamble: (_, settings) =>
      settingArguments(settings).map((pair) => `spark.conf().set(${pair});`),
    column: (name, value) => `var ${name} = ${value};`,
    table: (definition) => [`var ${definition.name} = ${chain(definition, "spark.read()")};`],
  },
  r: {
    comment: "#",
    preamble(_, settings) {
      const named = rNamedArguments(settings);
      return named.length ? [`sparkR.session(sparkConfig = list(${named.join(", ")}))`] : [];
    },
    column: (name, value) => `${name} <- ${value}`,
    table: rTable,
  },
};

/** Statements that, given a session named `spark`, leave the table in `df`. `remarks` go above them. */
export function formatProgram(plan: SparkPlan, language: Language, remarks: string[] = []): string {
  const syntax = SYNTAXES[language];
  const asComment = (text: string): string => `${syntax.comment} ${text}`;
  const { definitions, functions } = toProgram(plan, DIALECTS[language]);
  const paragraphs = definitions.map((definition) => {
    const lines =
      "value" in definition
        ? [syntax.column(definition.name, definition.value)]
        : syntax.table(definition);
    return [...(definition.comment ? [asComment(definition.comment)] : []), ...lines].join("\n");
  });
  const preamble = syntax.preamble([...functions].sort(), plan.settings);
  return `${[...remarks.map(asComment), ...preamble, paragraphs.join("\n\n")].join("\n")}\n`;
}
