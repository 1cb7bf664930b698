// The S3 client, and what each of its failures means to a user.
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { BinaryFileError, codeOf, isCancellation, messageOf } from "../../base/errors";
import type { StorageSettings } from "../port/storage";

export interface S3Place {
  Bucket: string;
  Key: string;
}

type Sender = Pick<S3Client, "send">;

/** Sends one request, or several that belong together. `action` completes "Cannot … s3://…". */
export type Requester = <Result>(
  action: string,
  location: string,
  send: (client: Sender, place: S3Place) => Promise<Result>,
) => Promise<Result>;

export const CONNECTIONS = 32;
/** The SDK retries a request, but not a body that breaks off after its headers. */
const BODY_ATTEMPTS = 4;

interface Connection {
  signed: boolean;
  /** Without a region, in the one that the user's settings give. */
  clientIn(region: string | undefined): S3Client;
}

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

export function placeOf(location: string): S3Place {
  const [, Bucket, Key = ""] = /^\w+:\/\/([^/]+)(?:\/(.*))?$/s.exec(location)!;
  return { Bucket, Key };
}

function causeOfFailure(error: unknown, signed: boolean): string {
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
  if (error instanceof BrokenBody || codeOf(error)?.startsWith("E"))
    return `the connection kept failing (${messageOf(error).split("\n")[0]})`;
  return `${messageOf(error).split("\n")[0].replace(/\.$/, "")}${status ? ` (HTTP ${status})` : ""}`;
}

/** An error with a `code` concerns one object, as a local file's would. Any other stops the whole job. */
function explain(action: string, location: string, error: unknown, signed: boolean): Error {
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
function rightRegion(error: unknown): string | undefined {
  const { $response } = error as { $response?: { headers: Record<string, string | undefined> } };
  return [301, 400].includes(statusOf(error)!)
    ? $response?.headers["x-amz-bucket-region"]
    : undefined;
}

async function connect(anonymous: boolean | undefined): Promise<Connection> {
  // The SDK is pinned to a release that supports Node 20, and would say on every run that later ones do not.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const { config: found } = new S3Client({});
  const profile = process.env.AWS_PROFILE;
  const signed =
    !anonymous &&
    (await found.credentials().then(
      () => true,
      (error: unknown) => {
        if (!/from any providers/.test(messageOf(error))) throw error;
        if (profile) throw new Error(`the profile ${profile} does not exist, or has none`);
        return false;
      },
    ));
  const agent = { keepAlive: true, maxSockets: CONNECTIONS * 2 };
  const config: S3ClientConfig = {
    region: await found.region().catch(() => "us-east-1"),
    // MinIO and its kind have no host name for each bucket, and refuse the newer checksums.
    forcePathStyle: !!(await found.serviceConfiguredEndpoint?.()),
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    maxAttempts: Number(process.env.AWS_MAX_ATTEMPTS) || 6,
    requestHandler: {
      connectionTimeout: 20_000,
      socketTimeout: 60_000,
      httpAgent: agent,
      httpsAgent: agent,
    },
    credentials: signed
      ? found.credentials
      : { accessKeyId: "unsigned", secretAccessKey: "unsigned" },
    ...(!signed && { signer: { sign: async (request) => request } }),
  };
  const clients = new Map<unknown, S3Client>();
  return {
    signed,
    clientIn(known) {
      const region = known ?? config.region;
      if (!clients.has(region)) clients.set(region, new S3Client({ ...config, region }));
      return clients.get(region)!;
    },
  };
}

export function createRequester({ anonymous, signal }: StorageSettings): Requester {
  let connecting: Promise<Connection> | undefined;
  // The SDK can follow a redirect too, but forgets it, and so would send everything twice.
  const bucketRegions = new Map<string, string>();
  // Every request under way listens to it.
  const shared = AbortSignal.any(signal ? [signal] : []);
  setMaxListeners(0, shared);
  return async (action, location, send) => {
    // Cleaning up after a cancellation needs requests too.
    const abortSignal = action === "list" || action === "read" ? shared : undefined;
    const { clientIn, signed } = await (connecting ??= connect(anonymous)).catch(
      (error: unknown) => {
        connecting = undefined;
        throw new BinaryFileError(
          `Cannot get credentials for ${location}: ${causeOfFailure(error, true)}.`,
        );
      },
    );
    const place = placeOf(location);
    for (let attempt = 1; ; attempt++) {
      abortSignal?.throwIfAborted();
      const tried = bucketRegions.get(place.Bucket);
      try {
        return await send(
          { send: (command: never) => clientIn(tried).send(command, { abortSignal }) },
          place,
        );
      } catch (error) {
        abortSignal?.throwIfAborted();
        if (isCancellation(error) || error instanceof BinaryFileError) throw error;
        const region = rightRegion(error) ?? tried;
        if ((region === tried && !(error instanceof BrokenBody)) || attempt === BODY_ATTEMPTS)
          throw explain(action, location, error, signed);
        if (region !== tried) bucketRegions.set(place.Bucket, region!);
        else await sleep(100 * 2 ** attempt);
      }
    }
  };
}
