// A Spark Connect server on loopback that keeps sessions and jobs as Spark does, and computes nothing.
import { randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { Metadata, Server, ServerCredentials, status } from "@grpc/grpc-js";
import { onTestFinished } from "vitest";
import { connect } from "../../../../src/core/spark/connect/client";
import { parseConnection } from "../../../../src/core/spark/connect/connectionString";
import { decode, encode } from "../../../../src/core/spark/connect/messages";
import { startRelay } from "../../../support/relay.mjs";

export const SETTINGS = { "spark.sql.session.timeZone": "Asia/Tokyo" };
const RESPONSES = {
  ExecutePlan: "ExecutePlanResponse",
  ReattachExecute: "ExecutePlanResponse",
  ReleaseExecute: "Empty",
  AnalyzePlan: "AnalyzePlanResponse",
  Config: "ConfigResponse",
  Interrupt: "InterruptResponse",
  CloneSession: "Empty",
  ReleaseSession: "Empty",
};

export const sparkError = (name) => ({ code: status.INTERNAL, details: `[${name}] No.` });

export function retryLater(delay) {
  const detail = {
    type: "type.googleapis.com/google.rpc.RetryInfo",
    value: encode("RetryInfo", { delay }),
  };
  const metadata = new Metadata();
  metadata.set("grpc-status-details-bin", encode("Status", { details: [detail] }));
  return { code: status.RESOURCE_EXHAUSTED, details: "Busy.", metadata };
}

/**
 * A job answers with the batches 1, 2 and 3. `before[method]` may throw a status, or give "drop" to leave the
 * request unanswered. `midway` is called in place of the third batch, once. `old` is Spark 3.5.
 */
export async function startSpark({ old = false, security } = {}) {
  const closed = new Set();
  const spark = { sessions: new Map(), requests: [], jobs: [], before: {} };
  const keyOf = ({ user, sessionId }) => `${user?.userId ?? ""}/${sessionId}`;
  const newSession = (settings) => ({ id: old ? undefined : randomUUID(), settings, jobs: {} });

  function sessionOf(request) {
    const key = keyOf(request);
    if (closed.has(key)) throw sparkError("INVALID_HANDLE.SESSION_CLOSED");
    if (!spark.sessions.has(key)) spark.sessions.set(key, newSession({}));
    const session = spark.sessions.get(key);
    if (request.serverSessionId && request.serverSessionId !== session.id)
      throw sparkError("INVALID_HANDLE.SESSION_CHANGED");
    return session;
  }

  function answer(call, from) {
    for (let n = from + 1; n <= 3; n++) {
      const { midway } = spark;
      if (n === 3 && midway) {
        spark.midway = undefined;
        return midway(call);
      }
      call.write({ responseId: String(n), arrowBatch: { rowCount: n } });
    }
    call.write({ responseId: "4", resultComplete: {} });
    call.end();
  }

  const methods = {
    Config({ operation }, { id, settings }) {
      for (const { key, value } of operation.set?.pairs ?? []) settings[key] = value;
      const pairs = Object.entries(settings).map(([key, value]) => ({ key, value }));
      return { serverSessionId: id, pairs: operation.getAll ? pairs : [] };
    },
    CloneSession(request, { settings }) {
      if (old) throw { code: status.UNIMPLEMENTED, details: "Method not found" };
      const key = keyOf({ ...request, sessionId: request.newSessionId });
      spark.sessions.set(key, newSession({ ...settings }));
    },
    AnalyzePlan: () => ({ sparkVersion: { version: "4.2.0" } }),
    ExecutePlan({ operationId, options }, { jobs, settings }, call) {
      jobs[operationId] = { reattachable: options[0]?.reattach.reattachable };
      spark.jobs.push({ ...settings });
      answer(call, 0);
    },
    ReattachExecute({ operationId, lastResponseId = 0 }, { jobs }, call) {
      if (!jobs[operationId]?.reattachable) throw sparkError("INVALID_HANDLE.OPERATION_NOT_FOUND");
      answer(call, Number(lastResponseId));
    },
    ReleaseExecute: () => ({}),
    Interrupt: ({ operationId }) => ({ ids: [operationId] }),
    ReleaseSession: (request) => void spark.sessions.delete(keyOf(request)),
  };

  const server = new Server();
  for (const [method, response] of Object.entries(RESPONSES)) {
    const streams = response === "ExecutePlanResponse";
    async function handle(call, reply) {
      const { request } = call;
      spark.requests.push({
        method,
        ...request,
        headers: call.metadata.getMap(),
        host: call.getHost(),
      });
      try {
        if ((await spark.before[method]?.(request)) === "drop") return;
        const result = methods[method](request, sessionOf(request), call);
        if (!streams) reply(null, result ?? {});
      } catch (error) {
        if (streams) call.emit("error", error);
        else reply(error);
      }
    }
    server.register(
      `/spark.connect.SparkConnectService/${method}`,
      handle,
      (message) => encode(response, message),
      (bytes) => decode(`${method}Request`, bytes),
      streams ? "serverStream" : "unary",
    );
  }
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind("127.0.0.1:0", security ?? ServerCredentials.createInsecure());
  onTestFinished(() => server.forceShutdown());
  const relay = await startRelay(port);

  return Object.assign(spark, {
    relay,
    asked: (method) => spark.requests.filter((request) => request.method === method),
    restart: () => spark.sessions.clear(),
    timeOut() {
      if (!old) for (const key of spark.sessions.keys()) closed.add(key);
      spark.sessions.clear();
    },
    connect: (parameters = "", options) =>
      connectTo(`sc://127.0.0.1:${relay.port}/${parameters}`, options),
  });
}

export function connectTo(address, { timings, onWait } = {}) {
  const quick = { firstWaitMs: 1, longestWaitMs: 10, leavingMs: 1000, ...timings };
  const session = connect(parseConnection(address), SETTINGS, { timings: quick, onWait });
  onTestFinished(() => session.close());
  return session;
}

/** Fails the next `count` requests. */
export function failing(count, error) {
  return () => {
    if (count-- > 0) throw error;
  };
}
