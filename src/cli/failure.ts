// What an error that ends a command prints, and its exit code.
import { CommanderError } from "commander";
import { BinaryFileError, causeOf, isCancellation } from "../core/base/errors";
import { isClosedOutput } from "./interrupts";
import { tell } from "./output";

const FAILED = 1;
const WRONG_USAGE = 2;

export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && WRONG_USAGE;
  else if (isCancellation(error) || isClosedOutput(error)) {
    if (Number(process.exitCode) > 128) tell("Cancelled.");
  } else {
    tell(error instanceof BinaryFileError ? error.message : `Failed: ${causeOf(error)}.`);
    if (process.env.BINARYFILE_DEBUG) console.error(error);
    process.exitCode = FAILED;
  }
}
