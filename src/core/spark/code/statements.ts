// Flattens a plan's trees into definitions, each after those that it uses.
import type { SparkPlan } from "../plan";
import {
  conditionOf,
  takeName,
  type Argument,
  type Expression,
  type Frame,
  type Operation,
  type Read,
} from "../trees";
import { quote, type Dialect } from "./dialects";

/** A method's name and its arguments. */
export type Call = string[];

export interface TableDefinition {
  name: string;
  comment?: string;
  /** A reader, one row, or a table that is already defined. */
  source: Read | "oneRow" | { table: string };
  calls: Call[];
}

export interface ColumnDefinition {
  name: string;
  comment: string;
  value: string;
}

export interface Program {
  /** The last is `df`. */
  definitions: (TableDefinition | ColumnDefinition)[];
  /** Those of Spark's functions that it calls. */
  functions: Set<string>;
}

interface Writer extends Program {
  dialect: Dialect;
  names: Map<Frame | Expression, string>;
  taken: string[];
}

/** Defines a tree on its first use, and gives its name. */
function nameOf(
  writer: Writer,
  tree: (Frame | Expression) & { name: string },
  define: () => Program["definitions"][number],
): string {
  if (!writer.names.has(tree)) {
    const definition = define();
    definition.name = takeName(tree.name, writer.taken);
    writer.definitions.push(definition);
    writer.names.set(tree, definition.name);
  }
  return writer.names.get(tree)!;
}

function plainValue({ dialect }: Writer, value: string | number | boolean): string {
  if (typeof value === "string") return quote(value);
  return typeof value === "number" ? dialect.number(value) : dialect.boolean(value);
}

/** Where Spark takes a plain value as well as a column. */
function operand(writer: Writer, tree: Expression): string {
  return tree.kind === "literal" ? plainValue(writer, tree.value) : expression(writer, tree);
}

function functionCall(writer: Writer, name: string, args: (Argument | boolean)[]): string {
  writer.functions.add(name);
  const spell = (arg: Argument | boolean): string =>
    typeof arg === "object" ? expression(writer, arg) : plainValue(writer, arg);
  return writer.dialect.call(name, ...args.map(spell));
}

/** No plan puts a comparison inside another operator, so nothing needs brackets. */
function expression(writer: Writer, tree: Expression): string {
  const { dialect } = writer;
  const spell = (each: Expression): string => expression(writer, each);
  switch (tree.kind) {
    case "column":
      return functionCall(writer, "col", [tree.name]);
    case "literal":
      return functionCall(writer, "lit", [tree.value]);
    case "call":
      return functionCall(writer, tree.name, tree.args);
    case "cast":
      return dialect.method(spell(tree.input), "cast", quote(tree.type));
    case "alias":
      return dialect.method(spell(tree.input), "alias", quote(tree.name));
    case "rlike":
      return dialect.method(spell(tree.input), "rlike", quote(tree.pattern));
    case "isNull":
      return dialect.method(spell(tree.input), "isNull");
    case "not":
      return dialect.not(spell(tree.input));
    case "or":
      return dialect.or(spell(tree.left), spell(tree.right));
    case "compare":
      return dialect.compare(spell(tree.input), tree.op, operand(writer, tree.operand));
    case "in": {
      const operands = tree.operands.map((each) => operand(writer, each));
      const arePlain = tree.operands.every(({ kind }) => kind === "literal");
      return dialect.isIn(spell(tree.input), operands, arePlain);
    }
    case "when": {
      writer.functions.add("when");
      const cases = tree.cases.map((each) => [spell(each.condition), operand(writer, each.value)]);
      return dialect.when(cases, tree.otherwise && operand(writer, tree.otherwise));
    }
    case "variable":
      return nameOf(writer, tree, () => ({ ...tree, value: spell(tree.input) }));
  }
}

function callsOf(writer: Writer, operation: Operation): Call[] {
  const spell = (tree: Expression): string => expression(writer, tree);
  switch (operation.kind) {
    case "where":
      return [["where", spell(operation.condition)]];
    case "withColumn":
      return [["withColumn", quote(operation.name), spell(operation.value)]];
    case "select":
      return [["select", ...operation.columns.map(spell)]];
    case "drop":
      return operation.names.map((name) => ["drop", quote(name)]);
    case "aggregate":
      return [
        ["groupBy", ...operation.groups.map(spell)],
        ["agg", ...operation.values.map(spell)],
      ];
    case "join":
      return [["join", table(writer, operation.other), spell(operation.on), quote(operation.how)]];
    case "union": {
      const allowMissing = writer.dialect.boolean(true);
      return operation.others.map((other) => ["unionByName", table(writer, other), allowMissing]);
    }
  }
}

function table(writer: Writer, frame: Frame): string {
  const { name, comment, source, operations } = frame;
  return nameOf(writer, frame, () => ({
    name,
    comment,
    source: source !== "oneRow" && "name" in source ? { table: table(writer, source) } : source,
    calls: operations.flatMap((operation) => callsOf(writer, operation)),
  }));
}

export function toProgram(plan: SparkPlan, dialect: Dialect): Program {
  const writer: Writer = {
    dialect,
    definitions: [],
    functions: new Set(),
    names: new Map(),
    taken: [],
  };
  const calls = (plan.dataset ?? []).flatMap((operation) => callsOf(writer, operation));
  for (const step of plan.steps) {
    if (step.op === "limit") calls.push(["limit", String(step.count)]);
    else calls.push(["where", expression(writer, conditionOf(step))]);
  }
  if (plan.select) calls.push(["select", ...plan.select.map(quote)]);
  writer.definitions.push({ name: "df", source: plan, calls });
  return writer;
}
