// A plan as Spark Connect messages.
import type { SparkPlan } from "../plan";
import { call, conditionOf, literal, where, type Expression } from "../trees";
import { applyOperation, expressionMessage, readRelation, type Relation } from "./treeMessages";

const ASCENDING = { direction: 1, nulls: 1 };
const DESCENDING = { direction: 2, nulls: 2 };

function named(name: string): Expression {
  return { kind: "column", name };
}

function sortedBy(input: Relation, name: string, direction: object): Relation {
  const order = [{ child: expressionMessage(named(name)), ...direction }];
  return { sort: { input, order, global: true } };
}

/** With `orderBy`, a limit takes the first rows in that order; `sorted` also orders the result. */
export function toRelation(plan: SparkPlan, orderBy?: string, sorted = false): Relation {
  const { dataset = [], steps, select } = plan;
  const sort = (input: Relation): Relation =>
    orderBy ? sortedBy(input, orderBy, ASCENDING) : input;
  let input = dataset.reduce(applyOperation, readRelation(plan));
  for (const step of steps) {
    input =
      step.op === "limit"
        ? { limit: { input: sort(input), limit: Math.min(step.count, 2 ** 31 - 1) } }
        : applyOperation(input, where(conditionOf(step)));
  }
  if (sorted && steps.at(-1)?.op !== "limit") input = sort(input);
  return select ? applyOperation(input, { kind: "select", columns: select.map(named) }) : input;
}

export function countOf(input: Relation, ...groupBy: string[]): Relation {
  const values = [call("count", literal(1))];
  return applyOperation(input, { kind: "aggregate", groups: groupBy.map(named), values });
}

/** The most common values of a column, each with its count. */
export function topCounts(input: Relation, column: string, limit: number): Relation {
  return { limit: { input: sortedBy(countOf(input, column), "`count(1)`", DESCENDING), limit } };
}
