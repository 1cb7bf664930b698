// What each failure of S3 means to a user.
import { BinaryFileError, codeOf, messageOf } from "../../base/errors";

/** An answer that began well and broke off, which is worth asking for again. */
export class BrokenBody extends Error {}

const EXPIRED = "the credentials have expired. Sign in again, for instance with aws sso login";
const WRONG_REGION = "the bucket is in another region. Set AWS_REGION, or the profile's region";
const THROTTLED = "S3 kept throttling the requests. Try again later";
const CAUSES: Record<string, string | undefined> = {
  NoSuchBucket: "the bucket does not exist",
  ExpiredToken: EXPIRED,
  ExpiredTokenException: EXPIRED,
  TokenRefreshRequired: EXPIRED,
  InvalidToken: "the session token is not valid",
  InvalidAccessKeyId: "the access key is not known there",
  SignatureDoesNotMatch: "the secret key is wrong",
  RequestTimeTooSkewed: "this machine's clock is wrong",
  PermanentRedirect: WRONG_REGION,
  AuthorizationHeaderMalformed: WRONG_REGION,
  IllegalLocationConstraintException: WRONG_REGION,
  SlowDown: THROTTLED,
  InvalidObjectState: "it is archived, and must be restored first",
};

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
}

export function causeOfFailure(error: unknown, signed: boolean): string {
  const { name, Region } = error as Error & { Region?: string };
  const known = CAUSES[name];
  const status = statusOf(error);
  // S3's own text is left out for these: it can repeat the access key.
  if (known) return known === WRONG_REGION && Region ? `${known}, to ${Region}` : known;
  if (status === 403)
    return signed
      ? "access is denied"
      : "access is denied without credentials. Set AWS_PROFILE, or sign in";
  if (status === 301) return WRONG_REGION;
  if (status === 429 || status === 503) return THROTTLED;
  const [firstLine] = messageOf(error).split("\n");
  if (error instanceof BrokenBody || codeOf(error)?.startsWith("E"))
    return `the connection kept failing (${firstLine})`;
  return `${firstLine.replace(/\.$/, "")}${status ? ` (HTTP ${status})` : ""}`;
}

/** An error with a `code` concerns one object, as a local file's would. Any other stops the whole job. */
export function explainFailure(
  action: string,
  location: string,
  error: unknown,
  signed: boolean,
): Error {
  const { name } = error as Error;
  if (action === "read") {
    if (name === "NoSuchKey" || name === "NotFound")
      return Object.assign(new Error("missing"), { code: "ENOENT" });
    if (name === "AccessDenied" || name === "InvalidObjectState")
      return Object.assign(new Error(causeOfFailure(error, signed)), { code: name });
  }
  return new BinaryFileError(`Cannot ${action} ${location}: ${causeOfFailure(error, signed)}.`);
}

/** Where S3 says the bucket is, when it refuses a request that went elsewhere. */
export function rightRegion(error: unknown): string | undefined {
  const { $response } = error as { $response?: { headers: Record<string, string | undefined> } };
  return [301, 400].includes(statusOf(error)!)
    ? $response?.headers["x-amz-bucket-region"]
    : undefined;
}
