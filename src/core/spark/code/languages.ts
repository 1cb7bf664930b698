// A plan as a whole program, in each language.
import type { Language } from "../../base/query";
import type { SparkPlan } from "../plan";
import { DIALECTS, formatPredicate, quote, SPARK_SQL, type Dialect } from "./dialects";

/** The calls after `load`, each as a name and its arguments. */
function transformations({ steps, select }: SparkPlan, dialect: Dialect): string[][] {
  const calls = steps.map((step) =>
    step.op === "limit" ? ["limit", String(step.count)] : ["where", formatPredicate(step, dialect)],
  );
  return select ? [...calls, ["select", ...select.map(quote)]] : calls;
}

/** The calls on a reader: `format`, and then each on a line of its own. */
function chain(plan: SparkPlan, dialect: Dialect, loadArguments: string[]): string {
  const options = Object.entries(plan.options).map((option) => ["option", ...option.map(quote)]);
  const calls = [...options, ["load", ...loadArguments], ...transformations(plan, dialect)];
  const lines = calls.map(([name, ...args]) => dialect.method("", name, ...args));
  return [`.format(${quote(plan.format)})`, ...lines].join("\n    ");
}

function settingArguments({ settings }: SparkPlan): string[] {
  return Object.entries(settings).map((setting) => setting.map(quote).join(", "));
}

function hasFilters({ steps }: SparkPlan): boolean {
  return steps.some(({ op }) => op !== "limit");
}

function pythonProgram(plan: SparkPlan): string[] {
  const paths = plan.paths.map(quote);
  const loadArguments = paths.length > 1 ? [`[${paths.join(", ")}]`] : paths;
  return [
    ...(hasFilters(plan) ? ["from pyspark.sql import functions as F", ""] : []),
    ...settingArguments(plan).map((pair) => `spark.conf.set(${pair})`),
    "df = (",
    `    spark.read${chain(plan, DIALECTS.python, loadArguments)}`,
    ")",
  ];
}

function scalaProgram(plan: SparkPlan): string[] {
  return [
    ...(hasFilters(plan) ? [`import ${SPARK_SQL}.functions.{col, lit}`, ""] : []),
    ...settingArguments(plan).map((pair) => `spark.conf.set(${pair})`),
    // The brackets let it be pasted into spark-shell line by line.
    "val df = (",
    `  spark.read${chain(plan, DIALECTS.scala, plan.paths.map(quote))}`,
    ")",
  ];
}

function javaProgram(plan: SparkPlan): string[] {
  return [
    ...settingArguments(plan).map((pair) => `spark.conf().set(${pair});`),
    `var df = spark.read()${chain(plan, DIALECTS.java, plan.paths.map(quote))};`,
  ];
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

function rLoad({ paths, format, options }: SparkPlan): string[] {
  if (paths.length === 1) {
    const args = [quote(paths[0]), `source = ${quote(format)}`, ...rNamedArguments(options)];
    return [`df <- read.df(${args.join(", ")})`];
  }
  // read.df takes one path only, so several go to Java's reader.
  const reader = rJavaCall(rJavaCall("spark", "read"), "format", quote(format));
  const optionCalls = Object.entries(options).map((option) =>
    rJavaCall("reader", "option", ...option.map(quote)),
  );
  const load = rJavaCall("reader", "load", `list(${paths.map(quote).join(", ")})`);
  return [
    ...[reader, ...optionCalls].map((call) => `reader <- ${call}`),
    `df <- new("SparkDataFrame", ${load}, FALSE)`,
  ];
}

function rProgram(plan: SparkPlan): string[] {
  const settings = rNamedArguments(plan.settings);
  const calls = transformations(plan, DIALECTS.r);
  return [
    ...(settings.length ? [`sparkR.session(sparkConfig = list(${settings.join(", ")}))`] : []),
    ...rLoad(plan),
    ...calls.map(([name, ...args]) => `df <- ${DIALECTS.r.method("df", name, ...args)}`),
  ];
}

const PROGRAMS: Record<Language, (plan: SparkPlan) => string[]> = {
  python: pythonProgram,
  scala: scalaProgram,
  java: javaProgram,
  r: rProgram,
};

/** Statements that, given a session named `spark`, leave the table in `df`. */
export function formatProgram(plan: SparkPlan, language: Language): string {
  const lines = PROGRAMS[language](plan);
  return `${lines.join("\n")}\n`;
}
