// A session on a Spark Connect server, over gRPC.
import { randomUUID } from "node:crypto";
import { Client, credentials, Metadata, status, type ServiceError } from "@grpc/grpc-js";
import { BinaryFileError } from "../../base/errors";
import type { Field } from "../../table/types";
import type { Connection } from "./connectionString";
import {
  decodeResponse,
  encodeRequest,
  toFields,
  type ExecuteResponse,
  type Method,
  type TypeMessage,
} from "./messages";
import { keyValues, type Relation } from "./treeMessages";

export interface SparkSession {
  configure(settings: Record<string, string>, signal?: AbortSignal): Promise<void>;
  /** Such as 4.3.0. */
  version(signal?: AbortSignal): Promise<string>;
  schemaOf(relation: Relation, signal?: AbortSignal): Promise<Field[]>;
  /** The URIs of the files that were listed for it. */
  inputFiles(relation: Relation, signal?: AbortSignal): Promise<string[]>;
  /** Leaving the loop early, or the signal, interrupts the job on the cluster. */
  execute(
    plan: { root: Relation } | { command: object },
    signal?: AbortSignal,
  ): AsyncGenerator<ExecuteResponse>;
  close(): Promise<void>;
}

/** All that a request needs. */
interface Channel {
  connection: Connection;
  client: Client;
  headers: Metadata;
  /** The fields of every request that say whose it is. */
  sender: object;
}

const INTERRUPT_BY_ID = 3;
const FIRST_ANSWER_MS = 60_000;
const LEAVING_MS = 5000;

/** Spark's own words and error class, without the Java stack or the plan that it appends. */
function explain(error: ServiceError, { address, token, tls }: Connection): BinaryFileError {
  const details = (error.details ?? error.message).replaceAll(token ?? "\0", "…");
  if (error.code === status.UNAVAILABLE || error.code === status.DEADLINE_EXCEEDED) {
    const cause = details.replace(/\.? Resolution note:.*|\s*\(\d{4}-.*\)$/s, "").trim();
    return new BinaryFileError(
      `Cannot reach Spark Connect at ${address} ${tls ? "with" : "without"} TLS: ${cause}.`,
    );
  }
  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED) {
    return new BinaryFileError(
      `Spark Connect at ${address} ${token ? "refused the token" : "wants a token"}: ${details}`,
    );
  }
  const [message] = details.split(
    /\n\s+at |\n\s*JVM stacktrace|\n\s*Driver stacktrace|;\n|\s*SQLSTATE:/,
  );
  const [, errorClass, reason = message] = /\[([A-Z][A-Z\d_.]+)\]\s*([^]*)/.exec(message) ?? [];
  return new BinaryFileError(reason.trim(), errorClass);
}

function headersOf({ address, headers, token }: Connection): Metadata {
  const all = { ...headers, ...(token && { authorization: `Bearer ${token}` }) };
  const metadata = new Metadata();
  try {
    for (const [name, value] of Object.entries(all)) metadata.set(name, value);
  } catch {
    throw new BinaryFileError(
      `A parameter or the token for ${address} holds a character that a header cannot carry.`,
    );
  }
  return metadata;
}

function openChannel(connection: Connection): Channel {
  const { address, tls, loopback } = connection;
  const security = tls ? credentials.createSsl() : credentials.createInsecure();
  const client = new Client(`dns:${address}`, security, {
    "grpc.max_receive_message_length": -1,
    // A token for this machine must not leave it through a proxy.
    "grpc.enable_http_proxy": Number(!loopback),
  });
  const sender = {
    sessionId: connection.sessionId ?? randomUUID(),
    user: { userId: connection.userId ?? "binary-file-explorer" },
    client: "binary-file-explorer",
  };
  return { connection, client, headers: headersOf(connection), sender };
}

/** What gRPC's calls of either sort begin with. */
function callArguments({ sender, headers }: Channel, method: Method, request: object) {
  return [
    `/spark.connect.SparkConnectService/${method}`,
    (message: object) => encodeRequest(method, message),
    (bytes: Buffer) => decodeResponse(method, bytes),
    { ...sender, ...request },
    headers,
  ] as const;
}

/** A request that has one answer. */
function ask(
  channel: Channel,
  method: Method,
  request: object,
  { signal, timeoutMs = Infinity }: { signal?: AbortSignal; timeoutMs?: number },
): Promise<unknown> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const cancel = (): void => call.cancel();
    const call = channel.client.makeUnaryRequest(
      ...callArguments(channel, method, request),
      { deadline: Date.now() + timeoutMs },
      (error, response) => {
        signal?.removeEventListener("abort", cancel);
        if (!error) resolve(response);
        else if (signal?.aborted) reject(signal.reason as Error);
        else reject(explain(error, channel.connection));
      },
    );
    signal?.addEventListener("abort", cancel);
  });
}

/** A request to tidy up, which is given little time and may fail. */
async function askOnLeaving(channel: Channel, method: Method, request: object): Promise<void> {
  await ask(channel, method, request, { timeoutMs: LEAVING_MS }).catch(() => {});
}

async function* execute(
  channel: Channel,
  plan: object,
  signal?: AbortSignal,
): AsyncGenerator<ExecuteResponse> {
  signal?.throwIfAborted();
  const operationId = randomUUID();
  const args = callArguments(channel, "ExecutePlan", { plan, operationId });
  const stream = channel.client.makeServerStreamRequest(...args);
  const cancel = (): void => stream.cancel();
  signal?.addEventListener("abort", cancel);
  // Cancelling a stream that nobody reads any more is reported as an error.
  stream.on("error", () => {});
  let finished = false;
  try {
    yield* stream as AsyncIterable<ExecuteResponse>;
    finished = true;
  } catch (error) {
    throw signal?.aborted ? signal.reason : explain(error as ServiceError, channel.connection);
  } finally {
    signal?.removeEventListener("abort", cancel);
    if (!finished) {
      await askOnLeaving(channel, "Interrupt", { type: INTERRUPT_BY_ID, operationId });
      cancel();
    }
  }
}

export function connect(connection: Connection): SparkSession {
  const channel = openChannel(connection);
  return {
    async configure(settings, signal) {
      const request = { operation: { set: { pairs: keyValues(settings) } } };
      await ask(channel, "Config", request, { signal, timeoutMs: FIRST_ANSWER_MS });
    },
    async version(signal) {
      const response = await ask(channel, "AnalyzePlan", { sparkVersion: {} }, { signal });
      return (response as { sparkVersion: { version: string } }).sparkVersion.version;
    },
    async schemaOf(root, signal) {
      const request = { schema: { plan: { root } } };
      const response = await ask(channel, "AnalyzePlan", request, { signal });
      return toFields((response as { schema: { schema: TypeMessage } }).schema.schema);
    },
    async inputFiles(root, signal) {
      const request = { inputFiles: { plan: { root } } };
      const response = await ask(channel, "AnalyzePlan", request, { signal });
      return (response as { inputFiles: { files: string[] } }).inputFiles.files;
    },
    execute: (plan, signal) => execute(channel, plan, signal),
    async close() {
      // A session that cannot be released now times out on the server.
      if (!connection.sessionId) await askOnLeaving(channel, "ReleaseSession", {});
      channel.client.close();
    },
  };
}
