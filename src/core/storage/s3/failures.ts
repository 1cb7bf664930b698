// What each failure of S3 means to a user.
import { BinaryFileError, codeOf, messageOf } from "../../base/errors";

/** An answer that began well and broke off, which is worth asking for again. */
export class BrokenBody extends Error {}

export class ProxyRefusal extends Error {
  readonly status: number;

  constructor(proxy: string, status: number) {
    const what = status === 407 ? "wants a user name and password" : "did not connect to it";
    super(`the proxy ${proxy} ${what} (HTTP ${status})`);
    this.status = status;
  }
}

/** A credential provider keeps only the text of such an error, so these are looked for in text. */
const NO_WAY_THERE =
  /\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)(UNREACH|DOWN)|EADDRNOTAVAIL|connect ETIMEDOUT|did not establish a connection)\b/;
const CUT_OFF =
  /\b(ECONNRESET|ECONNABORTED|EPIPE|ETIMEDOUT|TimeoutError|socket hang up|Proxy connection ended)\b/;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const PASSING_NAMES = ["SlowDown", "RequestTimeout", "ConditionalRequestConflict"];
const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_UNTRUSTED/;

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

function textOf(error: unknown): string {
  return statusOf(error) ? "" : `${codeOf(error)} ${String(error)}`;
}

/** No connection was made, as when the endpoint is mistyped. */
export function isUnreachable(error: unknown): boolean {
  return error instanceof ProxyRefusal ? error.status >= 500 : NO_WAY_THERE.test(textOf(error));
}

function isCutOff(error: unknown): boolean {
  // An error with the status of a success is an answer that could not be read to its end.
  return error instanceof BrokenBody || statusOf(error) === 200 || CUT_OFF.test(textOf(error));
}

function isThrottling(error: unknown): boolean {
  return (error as Error).name === "SlowDown" || [429, 503].includes(statusOf(error)!);
}

/** Whether the same request may well succeed later. */
export function mayPass(error: unknown): boolean {
  if (isUnreachable(error) || isCutOff(error)) return true;
  return (
    PASSING_STATUSES.includes(statusOf(error)!) || PASSING_NAMES.includes((error as Error).name)
  );
}

/** Whether the request may have been carried out all the same. A gateway's 503 does not rule that out. */
export function leavesDoubt(error: unknown): boolean {
  return mayPass(error) && !isUnreachable(error) && (error as Error).name !== "SlowDown";
}

/** Why a request is waiting, where `mayPass` holds. */
export function causeOfWait(error: unknown): string {
  if (isThrottling(error)) return "it is throttling the requests";
  if (isUnreachable(error)) return "it cannot be reached";
  return isCutOff(error) ? "the connection broke" : `it answers HTTP ${statusOf(error)}`;
}

/** The SDK has corrected its clock or dropped stale credentials, so the next attempt is another. */
export function wasCorrected(error: unknown): boolean {
  const { $metadata } = error as { $metadata?: Record<string, unknown> };
  return !!($metadata?.clockSkewCorrected || $metadata?.credentialsInvalidated);
}

export function isNotImplemented(error: unknown): boolean {
  return statusOf(error) === 501 || (error as Error).name === "NotImplemented";
}

/** As Alibaba's, Tencent's and Huawei's stores refuse a bucket's name in the path. */
export function wantsVirtualHost(error: unknown): boolean {
  const refusal = /(SecondLevel|PathStyle)DomainForbidden|virtual[- ]?host/i;
  return !!statusOf(error) && refusal.test(String(error));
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
  if (isThrottling(error)) return THROTTLED;
  const firstLine = messageOf(error).split("\n")[0] || (codeOf(error) ?? name);
  if (error instanceof ProxyRefusal) return firstLine;
  if (UNTRUSTED.test(codeOf(error) ?? ""))
    return `the server's certificate is not trusted (${firstLine}). Name its authority's file in AWS_CA_BUNDLE`;
  if (isUnreachable(error))
    return `the server cannot be reached (${firstLine}). Check the endpoint, the network and HTTPS_PROXY`;
  if (isCutOff(error)) return `the connection kept failing (${firstLine})`;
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
