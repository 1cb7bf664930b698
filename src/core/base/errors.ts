/** A failure that a user can act on. `errorClass` is Spark's name for it, where Spark has one. */
export class BinaryFileError extends Error {
  override name = "BinaryFileError";
  readonly errorClass: string | undefined;
  /** The message without the leading error class. */
  readonly reason: string;

  constructor(reason: string, errorClass?: string) {
    super(errorClass ? `[${errorClass}] ${reason}` : reason);
    this.reason = reason;
    this.errorClass = errorClass;
  }
}

/** A step failed after the change was made, so the change stands and must not be made again. */
export class CleanupError extends Error {
  override name = "CleanupError";
}

/** An error as plain data, to cross a thread or process boundary. */
export interface PackedError {
  reason: string;
  errorClass?: string;
  code?: string;
}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  EBUSY: "another program is using it",
  EILSEQ: "the disk does not allow that name",
  ENOENT: "it no longer exists",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is too large for this disk",
  EROFS: "the disk is read-only",
  EIO: "the disk reported an input/output error",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the path is too long",
  EMFILE: "too many files are open",
};

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The cause in words that can follow a path: "permission denied". */
export function causeOf(error: unknown): string {
  if (error instanceof BinaryFileError) return error.reason;
  const { syscall = "" } = (error ?? {}) as { syscall?: string };
  if (codeOf(error) === "EINVAL" && syscall === "mkdir") return SYSTEM_CAUSES.EILSEQ;
  // Windows gives a lock and a lack of rights the same code.
  if (codeOf(error) === "EPERM" && /^(rename|unlink|rmdir|rm)$/.test(syscall))
    return "permission denied, or another program is using it";
  return SYSTEM_CAUSES[codeOf(error) ?? ""] ?? messageOf(error);
}

export function isCancellation(error: unknown): boolean {
  return (error as { name?: unknown } | undefined)?.name === "AbortError";
}

export function packError(error: unknown): PackedError {
  if (error instanceof BinaryFileError)
    return { reason: error.reason, errorClass: error.errorClass };
  return { reason: messageOf(error), code: codeOf(error) };
}

export function unpackError({ reason, errorClass, code }: PackedError): Error {
  return code
    ? Object.assign(new Error(reason), { code })
    : new BinaryFileError(reason, errorClass);
}

/** Runs `work`, and words a failure as "Cannot read /d/x: permission denied." */
export async function withPathInErrors<Result>(
  action: string,
  path: string,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (isCancellation(error) || (error instanceof BinaryFileError && /\.$/.test(error.reason)))
      throw error;
    throw new BinaryFileError(`Cannot ${action} ${path}: ${causeOf(error)}.`);
  }
}
