// Single calls to a Spark Connect server, over a connection that is replaced when it breaks or falls silent.
import { Client, connectivityState, Metadata, status, type ServiceError } from "@grpc/grpc-js";
import { BinaryFileError } from "../../base/errors";
import type { Connection } from "./connectionString";
import { CallFailure, type Target } from "./failures";
import { decodeResponse, encodeRequest, type ExecuteResponse, type Method } from "./messages";
import { routeTo, type Route } from "./route";
import type { Timings } from "./timings";

/** Whose a request is. */
export interface Sender {
  sessionId: string;
  /** The server's own name for the session, by which it tells us that it has lost it. Spark 3 has none. */
  serverSessionId?: string;
}

export interface Limits {
  signal?: AbortSignal;
  timeoutMs?: number;
}

export interface Channel {
  address: string;
  timings: Timings;
  /** Spark has answered, so the address is right. */
  answered: boolean;
  ask(method: Method, sender: Sender, request: object, limits: Limits): Promise<unknown>;
  stream(
    method: Method,
    sender: Sender,
    request: object,
    signal: AbortSignal,
  ): AsyncGenerator<ExecuteResponse>;
  close(): void;
}

interface Call {
  cancel(): void;
}

/** One connection, and the calls that are open on it. */
interface Line {
  client: Client;
  calls: Set<Call>;
  heartbeat?: NodeJS.Timeout;
  silent: boolean;
}

const DATABRICKS_CLUSTER = "x-databricks-cluster-id";
const DATABRICKS_SESSION = "x-databricks-session-id";
export const READ_NO_SETTING = { operation: { get: {} } };

export function closedError(address: string): BinaryFileError {
  return new BinaryFileError(`The connection to Spark Connect at ${address} has been closed.`);
}

/** Databricks sends a request without a cluster to serverless compute, by its session. Other servers ignore that header. */
function headersOf(connection: Connection, { sessionId }: Sender): Metadata {
  const { address, headers, token } = connection;
  const all = {
    ...(!headers[DATABRICKS_CLUSTER] && {
      [DATABRICKS_SESSION]: connection.sessionId ?? sessionId,
    }),
    ...headers,
    ...(token && { authorization: `Bearer ${token}` }),
  };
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

/** What gRPC's calls of either sort begin with. */
function callArguments(connection: Connection, method: Method, sender: Sender, request: object) {
  const { userId, userAgent } = connection;
  return [
    `/spark.connect.SparkConnectService/${method}`,
    (message: object) => encodeRequest(method, message),
    (bytes: Buffer) => decodeResponse(method, bytes),
    { ...sender, user: { userId }, client: userAgent, ...request },
    headersOf(connection, sender),
  ] as const;
}

function openLine(route: Route): Line {
  const client = new Client(route.target, route.security, {
    ...route.options,
    "grpc.max_receive_message_length": -1,
    // From the shared pool, a new line would get the broken connection back.
    "grpc.use_local_subchannel_pool": 1,
  });
  return { client, calls: new Set(), silent: false };
}

function failureOn(line: Line, error: ServiceError, target: Target): CallFailure {
  const { code } = error;
  if (code === status.DEADLINE_EXCEEDED || (line.silent && code === status.CANCELLED))
    return new CallFailure({ code, details: "it does not answer" }, target, false);
  const state = line.client.getChannel().getConnectivityState(false);
  return new CallFailure(error, target, state !== connectivityState.TRANSIENT_FAILURE);
}

export function openChannel(connection: Connection, timings: Timings): Channel {
  const { address, token } = connection;
  const route = routeTo(connection);
  const target = { address, token, way: route.way };
  let current: Line | undefined;
  let closed = false;

  function currentLine(): Line {
    if (closed) throw closedError(address);
    current ??= openLine(route);
    return current;
  }

  function retire(line: Line): void {
    if (current === line) current = undefined;
    if (!line.calls.size) line.client.close();
  }

  /**
   * A request stands in for HTTP/2's ping, because Spark up to 4.2 hangs up on a client that pings during a
   * long call. It also keeps the session from timing out.
   */
  function beat(line: Line, sender: Sender): void {
    const deadline = Date.now() + timings.heartbeatTimeoutMs;
    const args = callArguments(connection, "Config", sender, READ_NO_SETTING);
    line.client.makeUnaryRequest(...args, { deadline }, (error) => {
      if (error?.code !== status.DEADLINE_EXCEEDED) return;
      line.silent = true;
      retire(line);
      for (const call of line.calls) call.cancel();
    });
  }

  /** Watches over a call until the function that it gives is called. */
  function watch(line: Line, call: Call, sender: Sender, signal?: AbortSignal): () => void {
    const cancel = (): void => call.cancel();
    signal?.addEventListener("abort", cancel);
    if (channel.answered && !line.calls.size)
      line.heartbeat = setInterval(() => beat(line, sender), timings.heartbeatMs).unref();
    line.calls.add(call);
    return () => {
      signal?.removeEventListener("abort", cancel);
      line.calls.delete(call);
      if (!line.calls.size) clearInterval(line.heartbeat);
      if (line !== current) retire(line);
    };
  }

  function failureOf(line: Line, error: ServiceError, signal?: AbortSignal): Error {
    if (signal?.aborted) return signal.reason as Error;
    const failure = failureOn(line, error, target);
    // gRPC would wait up to two minutes before it connects again.
    if (failure.passing) retire(line);
    return failure;
  }

  const channel: Channel = {
    address,
    timings,
    answered: false,
    ask: (method, sender, request, { signal, timeoutMs }) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        const line = currentLine();
        const allowedMs = timeoutMs ?? (channel.answered ? Infinity : timings.startPatienceMs);
        const call = line.client.makeUnaryRequest(
          ...callArguments(connection, method, sender, request),
          { deadline: Date.now() + allowedMs },
          (error, response) => {
            channel.answered ||= !error;
            if (error) reject(failureOf(line, error, signal));
            else resolve(response);
            stopWatching();
          },
        );
        const stopWatching = watch(line, call, sender, signal);
      }),
    async *stream(method, sender, request, signal) {
      signal.throwIfAborted();
      const line = currentLine();
      const call = line.client.makeServerStreamRequest(
        ...callArguments(connection, method, sender, request),
      );
      // Cancelling a stream that nobody reads any more is reported as an error.
      call.on("error", () => {});
      const stopWatching = watch(line, call, sender, signal);
      try {
        yield* call as AsyncIterable<ExecuteResponse>;
      } catch (error) {
        throw failureOf(line, error as ServiceError, signal);
      } finally {
        call.cancel();
        stopWatching();
      }
    },
    close() {
      closed = true;
      if (current) retire(current);
    },
  };
  return channel;
}
