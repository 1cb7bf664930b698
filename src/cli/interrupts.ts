import { constants } from "node:os";
import { codeOf } from "../core/base/errors";

/** Aborted by Ctrl+C, or by a closed pipe, so that the job can clean up and release its cluster. */
export const cancellation = new AbortController();

/** A job that does not wind down in this time is left for the next export to clean up. */
const GRACE_MS = 10_000;

/** A write gets one of these once the reader has gone, as `head` does. Windows may give either. */
const CLOSED_PIPE_CODES: unknown[] = ["EPIPE", "EOF"];
const closedPipeErrors = new Set<unknown>();

/** Only of standard output: the same code from a disk or a network is a failure. */
export function isClosedOutput(error: unknown): boolean {
  return closedPipeErrors.has(error);
}

export function listenForInterrupts(): void {
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      cancellation.abort();
      setTimeout(() => process.exit(), GRACE_MS).unref();
    });
  }
  process.stdout.on("error", (error) => {
    if (!CLOSED_PIPE_CODES.includes(codeOf(error))) return;
    closedPipeErrors.add(error);
    cancellation.abort();
  });
}
