// S3 clients, with the credentials, region and endpoint of the user's AWS settings.
import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { messageOf } from "../../base/errors";

export const CONNECTIONS = 32;

export interface Connection {
  signed: boolean;
  /** Without a region, in the one that the user's settings give. */
  clientIn(region: string | undefined): S3Client;
}

/** Having none is no failure, since a bucket may be public, unless the user named a profile. */
async function hasCredentials(found: S3Client["config"]): Promise<boolean> {
  const profile = process.env.AWS_PROFILE;
  try {
    await found.credentials();
    return true;
  } catch (error) {
    if (!/from any providers/.test(messageOf(error))) throw error;
  }
  if (profile) throw new Error(`the profile ${profile} does not exist, or has none`);
  return false;
}

export async function connect(anonymous: boolean | undefined): Promise<Connection> {
  // The SDK is pinned to a release that supports Node 20, and would say on every run that later ones do not.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const { config: found } = new S3Client({});
  const signed = !anonymous && (await hasCredentials(found));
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
