import { CommanderError } from "commander";
import { causeOf, BinaryFileError, codeOf, isCancellation } from "../core/errors";
import { listenForInterrupts } from "./interrupts";
import { clearProgress, tell } from "./output";
import { createProgram } from "./program";

const FAILED = 1;
const WRONG_USAGE = 2;

function report(error: unknown): void {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && WRONG_USAGE;
  else if (isCancellation(error) || codeOf(error) === "EPIPE") {
    if (Number(process.exitCode) > 128) tell("Cancelled.");
  } else {
    tell(error instanceof BinaryFileError ? error.message : `Failed: ${causeOf(error)}.`);
    if (process.env.BINARYFILE_DEBUG) console.error(error);
    process.exitCode = FAILED;
  }
}

listenForInterrupts();
void createProgram().parseAsync().catch(report).finally(clearProgress);
