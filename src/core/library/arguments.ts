// JavaScript callers have no compiler to tell them of a wrong type.
import { inspect } from "node:util";
import { BinaryFileError } from "../base/errors";

function refusal(method: string, wanted: string, value: unknown): BinaryFileError {
  const given = inspect(value, { depth: 0, maxArrayLength: 3, maxStringLength: 40 });
  return new BinaryFileError(`${method}() takes ${wanted}, not ${given}.`);
}

export function requireText(method: string, value: unknown): string {
  if (typeof value !== "string") throw refusal(method, "a string", value);
  return value;
}

/** Each argument is a string or an array of them. */
export function requireTexts(method: string, values: unknown[]): string[] {
  return values.flat().map((value) => {
    if (typeof value !== "string") throw refusal(method, "strings", value);
    return value;
  });
}

export function requireBoolean(method: string, value: unknown): boolean {
  if (typeof value !== "boolean") throw refusal(method, "true or false", value);
  return value;
}
