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
import { keyValues, type Relation } from "./relations";

export interface SparkSession {
  configure(settings: Record<string, string>, signal?: AbortSignal): Promise<void>;
  schemaOf(relation: Relation, signal?: AbortSignal): Promise<Field[]>;
  /** Leaving the loop early, or the signal, interrupts the job on the cluster. */
  execute(
    plan: { root: Relation } | { command: object },
    signal?: AbortSignal,
  ): AsyncGenerator<ExecuteResponse>;
  close(): Promise<void>;
}

const INTERRUPT_BY_ID = 3;
const FIRST_ANSWER_MS = 60_000;
const FAREWELL_MS = 5000;

/** Spark's own words and error class, without the Java stack or the plan that it appends. */
function explain(error: ServiceError, { address, token, tls }: Connection): BinaryFileError {
  const details = (error.details ?? error.message).replaceAll(token ?? "\0", "…");
  if (error.code === status.UNAVAILABLE || error.code === status.DEADLINE_EXCEEDED) {
    return new BinaryFileError(
      `Cannot reach Spark Connect at ${address} ${tls ? "with" : "without"} TLS: ${details.replace(/\.? Resolution note:.*|\s*\(\d{4}-.*\)$/s, "").trim()}.`,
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
  const classed = /\[([A-Z][A-Z\d_.]+)\]\s*([^]*)/.exec(message);
  return new BinaryFileError((classed?.[2] ?? message).trim(), classed?.[1]);
}

export function connect(connection: Connection): SparkSession {
  const { address, tls, token, loopback } = connection;
  const client = new Client(
    `dns:${address}`,
    tls ? credentials.createSsl() : credentials.createInsecure(),
    {
      "grpc.max_receive_message_length": -1,
      // A token for this machine must not leave it through a proxy.
      "grpc.enable_http_proxy": Number(!loopback),
    },
  );
  const headers = new Metadata();
  try {
    for (const [name, value] of Object.entries({
      ...connection.headers,
      ...(token && { authorization: `Bearer ${token}` }),
    }))
      headers.set(name, value);
  } catch {
    throw new BinaryFileError(
      `A parameter or the token for ${address} holds a character that a header cannot carry.`,
    );
  }
  const sender = {
    sessionId: connection.sessionId ?? randomUUID(),
    user: { userId: connection.userId ?? "binary-file-explorer" },
    client: "binary-file-explorer",
  };
  const route = (method: Method, request: object) =>
    [
      `/spark.connect.SparkConnectService/${method}`,
      (message: object) => encodeRequest(method, message),
      (bytes: Buffer) => decodeResponse(method, bytes),
      { ...sender, ...request },
      headers,
    ] as const;

  function ask(
    method: Method,
    request: object,
    signal?: AbortSignal,
    timeoutMs = Infinity,
  ): Promise<unknown> {
    signal?.throwIfAborted();
    return new Promise((resolve, reject) => {
      const cancel = (): void => call.cancel();
      const call = client.makeUnaryRequest(
        ...route(method, request),
        { deadline: Date.now() + timeoutMs },
        (error, response) => {
          signal?.removeEventListener("abort", cancel);
          if (error)
            reject(signal?.aborted ? (signal.reason as Error) : explain(error, connection));
          else resolve(response);
        },
      );
      signal?.addEventListener("abort", cancel);
    });
  }

  return {
    async configure(settings, signal) {
      await ask(
        "Config",
        { operation: { set: { pairs: keyValues(settings) } } },
        signal,
        FIRST_ANSWER_MS,
      );
    },
    async schemaOf(root, signal) {
      const response = (await ask("AnalyzePlan", { schema: { plan: { root } } }, signal)) as {
        schema: { schema: TypeMessage };
      };
      return toFields(response.schema.schema);
    },
    async *execute(plan, signal) {
      signal?.throwIfAborted();
      const operationId = randomUUID();
      const stream = client.makeServerStreamRequest(...route("ExecutePlan", { plan, operationId }));
      const cancel = (): void => stream.cancel();
      signal?.addEventListener("abort", cancel);
      // Cancelling a stream that nobody reads any more is reported as an error.
      stream.on("error", () => {});
      let finished = false;
      try {
        yield* stream as AsyncIterable<ExecuteResponse>;
        finished = true;
      } catch (error) {
        throw signal?.aborted ? signal.reason : explain(error as ServiceError, connection);
      } finally {
        signal?.removeEventListener("abort", cancel);
        if (!finished)
          await ask(
            "Interrupt",
            { type: INTERRUPT_BY_ID, operationId },
            undefined,
            FAREWELL_MS,
          ).catch(() => {});
        if (!finished) cancel();
      }
    },
    async close() {
      // A session that cannot be released now times out on the server.
      if (!connection.sessionId)
        await ask("ReleaseSession", {}, undefined, FAREWELL_MS).catch(() => {});
      client.close();
    },
  };
}
