import { causeOf } from "../../base/errors";
import type { ExportRequest } from "./destination";

/** Failing now would have the user run the export again, and add its rows twice. */
export function noteFailedCleanup({ onNote }: ExportRequest, error: unknown): void {
  onNote?.(`The export is complete, but ${causeOf(error).replace(/\.$/, "")}.`);
}
