// S3 clients, with the credentials, region and endpoint of the user's AWS settings.
import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { loadConfig } from "@smithy/core/config";
import { BinaryFileError, messageOf } from "../../base/errors";
import type { StorageSettings } from "../port/storage";
import { createTransport } from "./transport";

export const CONNECTIONS = 32;

/** What a bucket's refusals have taught about reaching it. The rest is as the user's settings say. */
export interface Route {
  region?: string;
  virtualHosted?: boolean;
}

export interface Connection {
  signed: boolean;
  /** "" for AWS itself. */
  endpoint: string;
  clientFor(route: Route): S3Client;
}

/** A setting of the AWS CLI that the SDK does not read. */
function awsSetting(variable: string, inProfile: string): Promise<string> {
  return loadConfig(
    {
      environmentVariableSelector: (env) => env[variable] || undefined,
      configFileSelector: (profile) => profile[inProfile],
      default: "",
    },
    { ignoreCache: true },
  )();
}

/** MinIO and its kind have no host name for each bucket. */
async function usesPathStyle(endpoint: string): Promise<boolean> {
  const style = (await awsSetting("AWS_S3_ADDRESSING_STYLE", "s3.addressing_style")) || "auto";
  if (!["auto", "path", "virtual"].includes(style))
    throw new BinaryFileError(
      `The S3 addressing style cannot be "${style}". Use auto, path or virtual.`,
    );
  return style === "auto" ? !!endpoint : style === "path";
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

function acceptCharges(client: S3Client): void {
  client.middlewareStack.add(
    (next) => (args) => {
      const { headers } = args.request as { headers: Record<string, string> };
      headers["x-amz-request-payer"] = "requester";
      return next(args);
    },
    { step: "build" },
  );
}

export async function connect({ anonymous, requesterPays }: StorageSettings): Promise<Connection> {
  // The SDK is pinned to a release that supports Node 20, and would say on every run that later ones do not.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const requestHandler = createTransport(await awsSetting("AWS_CA_BUNDLE", "ca_bundle"));
  // The credential providers get these too. They would otherwise read the user's files once in a process's life.
  const forProviders = { requestHandler, clientConfig: { requestHandler }, ignoreCache: true };
  const { config: found } = new S3Client(forProviders);
  const signed = !anonymous && (await hasCredentials(found));
  const endpoint = (await found.serviceConfiguredEndpoint?.()) ?? "";
  const config: S3ClientConfig = {
    region: await found.region().catch(() => "us-east-1"),
    forcePathStyle: await usesPathStyle(endpoint),
    // Many other stores refuse the newer checksums.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    // The SDK's retries share a quota, which parallel requests use up in a moment.
    maxAttempts: 1,
    // Many proxies refuse it.
    expectContinueHeader: false,
    requestHandler,
    credentials: signed
      ? found.credentials
      : { accessKeyId: "unsigned", secretAccessKey: "unsigned" },
    ...(!signed && { signer: { sign: async (request) => request } }),
  };
  const clients = new Map<string, S3Client>();
  return {
    signed,
    endpoint,
    clientFor({ region, virtualHosted }) {
      const key = `${region} ${virtualHosted}`;
      if (!clients.has(key)) {
        const client = new S3Client({
          ...config,
          ...(region && { region }),
          ...(virtualHosted && { forcePathStyle: false }),
        });
        if (requesterPays) acceptCharges(client);
        clients.set(key, client);
      }
      return clients.get(key)!;
    },
  };
}
