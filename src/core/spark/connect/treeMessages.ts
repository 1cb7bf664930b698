// The trees of a plan as Spark Connect messages.
import type { Literal } from "../expressions";
import type { Argument, Expression, Frame, Operation, Read } from "../trees";

export type Relation = object;

const GROUP_BY = 1;
const JOIN_TYPES = { left: 3, left_anti: 5 };
const UNION = 2;

export function keyValues(record: Record<string, string>): object[] {
  return Object.entries(record).map(([key, value]) => ({ key, value }));
}

function literalKind(value: Literal["value"]): string {
  if (typeof value !== "number") return typeof value;
  return Number.isInteger(value) ? "long" : "double";
}

function argumentMessage(arg: Argument): object {
  if (typeof arg === "object") return expressionMessage(arg);
  return { literal: typeof arg === "number" ? { integer: arg } : { string: arg } };
}

function callMessage(name: string, args: Argument[]): object {
  return { call: { name, arguments: args.map(argumentMessage) } };
}

export function expressionMessage(tree: Expression): object {
  switch (tree.kind) {
    case "column":
      return { attribute: { identifier: tree.name } };
    case "literal":
      return { literal: { [literalKind(tree.value)]: tree.value } };
    case "call":
      return callMessage(tree.name, tree.args);
    case "cast":
      return { cast: { input: expressionMessage(tree.input), type: tree.type } };
    case "alias":
      return { alias: { input: expressionMessage(tree.input), name: [tree.name] } };
    case "rlike":
      return callMessage("rlike", [tree.input, tree.pattern]);
    case "isNull":
    case "not":
      return callMessage(tree.kind.toLowerCase(), [tree.input]);
    case "or":
      return callMessage("or", [tree.left, tree.right]);
    case "compare":
      if (tree.op === "!=") return callMessage("not", [{ ...tree, op: "=" }]);
      return callMessage(tree.op, [tree.input, tree.operand]);
    case "in":
      if (!tree.operands.length) return { literal: { boolean: false } };
      return callMessage("in", [tree.input, ...tree.operands]);
    case "when": {
      const cases = tree.cases.flatMap(({ condition, value }) => [condition, value]);
      return callMessage("when", tree.otherwise ? [...cases, tree.otherwise] : cases);
    }
    case "variable":
      return expressionMessage(tree.input);
  }
}

/** In halves, since messages may nest only so deep. */
function unionOf(relations: Relation[]): Relation {
  if (relations.length === 1) return relations[0];
  const half = relations.length >> 1;
  const [left, right] = [relations.slice(0, half), relations.slice(half)].map(unionOf);
  return {
    setOperation: { left, right, type: UNION, all: true, byName: true, allowMissing: true },
  };
}

export function applyOperation(input: Relation, operation: Operation): Relation {
  switch (operation.kind) {
    case "where":
      return { filter: { input, condition: expressionMessage(operation.condition) } };
    case "withColumn": {
      const added = { input: expressionMessage(operation.value), name: [operation.name] };
      return { withColumns: { input, aliases: [added] } };
    }
    case "select":
      return { project: { input, expressions: operation.columns.map(expressionMessage) } };
    case "drop":
      return { drop: { input, names: operation.names } };
    case "aggregate": {
      const groups = operation.groups.map(expressionMessage);
      const aggregates = operation.values.map(expressionMessage);
      return { aggregate: { input, groupType: GROUP_BY, groups, aggregates } };
    }
    case "join": {
      const right = frameRelation(operation.other);
      const condition = expressionMessage(operation.on);
      return { join: { left: input, right, condition, type: JOIN_TYPES[operation.how] } };
    }
    case "union":
      return unionOf([input, ...operation.others.map(frameRelation)]);
  }
}

export function readRelation({ format, options, paths, schema }: Read): Relation {
  return { read: { source: { format, schema, options: keyValues(options), paths } } };
}

function sourceRelation(source: Frame["source"]): Relation {
  if (source === "oneRow") return { range: { end: 1, step: 1 } };
  return "name" in source ? frameRelation(source) : readRelation(source);
}

function frameRelation({ source, operations }: Frame): Relation {
  return operations.reduce(applyOperation, sourceRelation(source));
}
