// The program of a panel's thread. The table lives here, so the extension host is never kept waiting.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../core/errors";
import { createAnswerer, type Question } from "../../protocol/channel";
import type { SessionSettings, ThreadApi } from "./api";
import { createSession } from "./session";

const port = parentPort!;
const handlers = createSession(workerData as SessionSettings, (status) =>
  port.postMessage({ kind: "status", status }),
);
const answerer = createAnswerer(
  (answer) => port.postMessage(answer),
  (method, params, signal) => handlers[method as keyof ThreadApi](params as never, signal),
  messageOf,
);
port.on("message", (question: Question) => void answerer.receive(question));
