// A plan as Spark Connect messages.
import type { Literal, Predicate } from "../expressions";
import type { SparkPlan } from "../plan";

export type Relation = object;

const ASCENDING = { direction: 1, nulls: 1 };
const DESCENDING = { direction: 2, nulls: 2 };
const GROUP_BY = 1;

function attribute(identifier: string): object {
  return { attribute: { identifier } };
}

function call(name: string, ...args: object[]): object {
  return { call: { name, arguments: args } };
}

function literalKind(value: Literal["value"]): string {
  if (typeof value !== "number") return typeof value;
  return Number.isInteger(value) ? "long" : "double";
}

function literal({ value, cast }: Literal): object {
  const input = { literal: { [literalKind(value)]: value } };
  return cast ? { cast: { input, type: cast } } : input;
}

function condition(predicate: Predicate): object {
  const column = attribute(predicate.column);
  if (predicate.op === "rlike") return call("rlike", column, literal({ value: predicate.pattern }));
  if (predicate.op === "!=") return call("not", call("=", column, literal(predicate.operand)));
  if (predicate.op !== "in") return call(predicate.op, column, literal(predicate.operand));
  const isIn = predicate.operands.length
    ? { call: { name: "in", arguments: [column, ...predicate.operands.map(literal)] } }
    : literal({ value: false });
  return predicate.orNull ? call("or", isIn, call("isnull", column)) : isIn;
}

export function keyValues(record: Record<string, string>): object[] {
  return Object.entries(record).map(([key, value]) => ({ key, value }));
}

/** With `orderBy`, a limit takes the first rows in that order; `sorted` also orders the result. */
export function toRelation(
  { format, options, paths, steps, select }: SparkPlan,
  orderBy?: string,
  sorted = false,
): Relation {
  const sort = (input: Relation): Relation =>
    orderBy
      ? { sort: { input, order: [{ child: attribute(orderBy), ...ASCENDING }], global: true } }
      : input;
  let input: Relation = { read: { source: { format, options: keyValues(options), paths } } };
  for (const step of steps) {
    input =
      step.op === "limit"
        ? { limit: { input: sort(input), limit: Math.min(step.count, 2 ** 31 - 1) } }
        : { filter: { input, condition: condition(step) } };
  }
  if (sorted && steps.at(-1)?.op !== "limit") input = sort(input);
  return select ? { project: { input, expressions: select.map(attribute) } } : input;
}

export function countOf(input: Relation, ...groupBy: string[]): Relation {
  const aggregates = [call("count", literal({ value: 1 }))];
  return { aggregate: { input, groupType: GROUP_BY, groups: groupBy.map(attribute), aggregates } };
}

/** The most common values of a column, each with its count. */
export function topCounts(input: Relation, column: string, limit: number): Relation {
  const order = [{ child: attribute("`count(1)`"), ...DESCENDING }];
  const sorted = { sort: { input: countOf(input, column), order, global: true } };
  return { limit: { input: sorted, limit } };
}
