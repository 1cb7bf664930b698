// Columns and tables as trees, which each language prints and Spark Connect sends.
import type { Comparison } from "../base/query";
import { quoteColumnName } from "../table/columns";
import type { DataType } from "../table/types";
import type { Literal, Predicate } from "./expressions";

/** A function's plain parameters, such as a pattern, are no columns. */
export type Argument = Expression | string | number;

export interface Case {
  condition: Expression;
  value: Expression;
}

export type Expression =
  | { kind: "column"; name: string }
  | { kind: "literal"; value: Literal["value"] }
  | { kind: "cast"; input: Expression; type: string }
  | { kind: "alias"; input: Expression; name: string }
  | { kind: "call"; name: string; args: Argument[] }
  | { kind: "compare"; op: Comparison; input: Expression; operand: Expression }
  | { kind: "in"; input: Expression; operands: Expression[] }
  | { kind: "rlike"; input: Expression; pattern: string }
  | { kind: "isNull" | "not"; input: Expression }
  | { kind: "or"; left: Expression; right: Expression }
  | { kind: "when"; cases: Case[]; otherwise?: Expression }
  /** Code defines it once, under this name. The name and the comment are never a user's text. */
  | { kind: "variable"; name: string; comment: string; input: Expression };

export interface Read {
  format: string;
  options: Record<string, string>;
  paths: string[];
  /** As `schemaText` writes it. */
  schema?: string;
}

export type Operation =
  | { kind: "where"; condition: Expression }
  | { kind: "withColumn"; name: string; value: Expression }
  | { kind: "select"; columns: Expression[] }
  | { kind: "drop"; names: string[] }
  | { kind: "aggregate"; groups: Expression[]; values: Expression[] }
  | { kind: "join"; other: Frame; on: Expression; how: "left" | "left_anti" }
  /** By name. A column that a frame lacks is null. */
  | { kind: "union"; others: Frame[] };

/** A table that the main one draws on. The name and the comment are never a user's text. */
export interface Frame {
  name: string;
  comment?: string;
  source: Read | Frame | "oneRow";
  operations: Operation[];
}

export function column(...source: string[]): Expression {
  return { kind: "column", name: quoteColumnName(source) };
}

export function literal(value: Literal["value"]): Expression {
  return { kind: "literal", value };
}

export function call(name: string, ...args: Argument[]): Expression {
  return { kind: "call", name, args };
}

export function cast(input: Expression, type: string): Expression {
  return { kind: "cast", input, type };
}

export function alias(input: Expression, name: string): Expression {
  const isCalledSo = input.kind === "column" && input.name === quoteColumnName([name]);
  return isCalledSo ? input : { kind: "alias", input, name };
}

export function equal(input: Expression, operand: Expression): Expression {
  return { kind: "compare", op: "=", input, operand };
}

export function isIn(input: Expression, texts: string[]): Expression {
  return { kind: "in", input, operands: texts.map(literal) };
}

export function rlike(input: Expression, pattern: string): Expression {
  return { kind: "rlike", input, pattern };
}

export function not(input: Expression): Expression {
  return { kind: "not", input };
}

export function or(left: Expression, right: Expression): Expression {
  return { kind: "or", left, right };
}

/** The value of the first case that holds. */
export function when(cases: Case[], otherwise?: Expression): Expression {
  return cases.length ? { kind: "when", cases, otherwise } : otherwise!;
}

/** A name in the code for all but a plain column. */
export function variable(name: string, comment: string, input: Expression): Expression {
  const isShort = input.kind === "column" || input.kind === "variable";
  return isShort ? input : { kind: "variable", name, comment, input };
}

export function where(condition: Expression): Operation {
  return { kind: "where", condition };
}

function operandOf({ value, cast: type }: Literal): Expression {
  return type ? cast(literal(value), type) : literal(value);
}

export function conditionOf(predicate: Predicate): Expression {
  const input: Expression = { kind: "column", name: predicate.column };
  if (predicate.op === "rlike") return rlike(input, predicate.pattern);
  if (predicate.op !== "in")
    return { kind: "compare", op: predicate.op, input, operand: operandOf(predicate.operand) };
  const isListed: Expression = { kind: "in", input, operands: predicate.operands.map(operandOf) };
  const isNull: Expression = { kind: "isNull", input };
  if (!predicate.orNull) return isListed;
  return predicate.operands.length ? or(isListed, isNull) : isNull;
}

function fieldName(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** A type as Spark parses it. Names are quoted, so they stay names. */
export function typeText(type: DataType): string {
  if (type.kind === "array") return `array<${typeText(type.element)}>`;
  if (type.kind === "map") return `map<${typeText(type.key)}, ${typeText(type.value)}>`;
  if (type.kind === "decimal") return `decimal(${type.precision},${type.scale})`;
  if (type.kind !== "struct") return type.kind;
  const fields = type.fields.map(({ name, type }) => `${fieldName(name)}: ${typeText(type)}`);
  return `struct<${fields.join(", ")}>`;
}

export function schemaText(fields: { name: string; type: DataType }[]): string {
  return fields.map(({ name, type }) => `${fieldName(name)} ${typeText(type)}`).join(", ");
}

/** The name or, if that is taken in any letter case, the name with a number. It is then taken too. */
export function takeName(name: string, taken: string[]): string {
  const lower = new Set(taken.map((each) => each.toLowerCase()));
  let free = name;
  for (let number = 2; lower.has(free.toLowerCase()); number++) free = `${name}_${number}`;
  taken.push(free);
  return free;
}
