// What a failed call means, and how to say it.
import { status, type ServiceError } from "@grpc/grpc-js";
import { BinaryFileError } from "../../base/errors";
import type { Connection } from "./connectionString";
import { retryDelayIn } from "./messages";

type Status = Pick<ServiceError, "code" | "details"> & Partial<Pick<ServiceError, "metadata">>;

/** `way` is how the server was approached, such as "with TLS". */
export type Target = Pick<Connection, "address" | "token"> & { way: string };

const HINTS: [RegExp, string][] = [
  [
    /No FileSystem for scheme:? "?s3n?\b/,
    "Apache Spark reads and writes S3 as s3a://, so begin the path with that.",
  ],
  [/S3AFileSystem not found/, "The cluster needs the hadoop-aws package for S3."],
];

/** Spark's own words and error class, without the Java stack or the plan that it appends. */
function sparkWords(details: string): [reason: string, errorClass?: string] {
  const [message] = details.split(
    /\n\s+at |\n\s*JVM stacktrace|\n\s*Driver stacktrace|;\n|\s*SQLSTATE:/,
  );
  const [, errorClass, rest = message] = /\[([A-Z][A-Z\d_.]+)\]\s*([^]*)/.exec(message) ?? [];
  const reason = rest.trim();
  const hint = HINTS.find(([pattern]) => pattern.test(details))?.[1];
  return [hint ? `${reason.replace(/\.$/, "")}. ${hint}` : reason, errorClass];
}

/** The call broke on its way, so it says nothing about the work. */
function isCut({ code, details }: Status): boolean {
  if (code === status.INTERNAL)
    return /^Received RST_STREAM|INVALID_CURSOR\.DISCONNECTED/.test(details);
  return [status.UNAVAILABLE, status.CANCELLED, status.DEADLINE_EXCEEDED].includes(code);
}

function wordsFor(failed: Status, { address, token, way }: Target): [string, string?] {
  const details = token ? failed.details.replaceAll(token, "…") : failed.details;
  if (isCut(failed)) {
    const cause = details.replace(/\.? Resolution note:.*|\s*\(\d{4}-.*\)$/s, "").trim();
    return [`Cannot reach Spark Connect at ${address} ${way}: ${cause.replace(/\.$/, "")}.`];
  }
  if (failed.code === status.UNAUTHENTICATED || failed.code === status.PERMISSION_DENIED) {
    const complaint = token ? "refused the token" : "wants a token";
    return [`Spark Connect at ${address} ${complaint}: ${details}`];
  }
  return sparkWords(details);
}

export class CallFailure extends BinaryFileError {
  /** Trying again may help. */
  readonly passing: boolean;
  /** How long the server asked us to wait, if it did. */
  readonly retryDelayMs: number | undefined;
  /** There was a connection to something. */
  readonly connected: boolean;
  readonly status: status;

  constructor(failed: Status, target: Target, connected: boolean) {
    super(...wordsFor(failed, target));
    const [details] = failed.metadata?.get("grpc-status-details-bin") ?? [];
    this.retryDelayMs = Buffer.isBuffer(details) ? retryDelayIn(details) : undefined;
    this.passing = isCut(failed) || this.retryDelayMs !== undefined;
    this.connected = connected;
    this.status = failed.code;
  }
}

export function isPassing(error: unknown): error is CallFailure {
  return error instanceof CallFailure && error.passing;
}

/** The server was reached, and said no. */
export function isRefusal(error: unknown): error is CallFailure {
  return error instanceof CallFailure && !error.passing;
}

/** It timed out, or the server restarted. Databricks has words of its own for that. */
export function isSessionGone(error: unknown): error is CallFailure {
  const gone = /INVALID_HANDLE\.SESSION_(CLOSED|CHANGED|NOT_FOUND)|session_id is no longer usable/;
  return isRefusal(error) && gone.test(error.message);
}

/** The server no longer has the job or the rest of its answer, so how it ended is unknown. */
export function isJobGone(error: unknown): boolean {
  const gone = /^(INVALID_HANDLE\.OPERATION_|INVALID_CURSOR\.)/;
  return (isRefusal(error) && gone.test(error.errorClass ?? "")) || isSessionGone(error);
}
