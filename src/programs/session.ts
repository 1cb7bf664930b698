// The program of a panel's process. The table lives here, so the extension host is never kept waiting.
import { messageOf } from "../core/base/errors";
import { createAnswerer, type Question } from "../protocol/channel";
import { FAREWELL_MS, type ProcessApi, type SessionSettings } from "../session/api";
import { createSession } from "../session/session";

function send(message: object): void {
  // Sending fails once the host has gone, and then nobody is left to tell.
  process.send!(message, undefined, {}, () => {});
}

function end(): void {
  process.kill(process.pid, "SIGKILL");
}

process.once("message", (settings: SessionSettings) => {
  const handlers = createSession(settings, (status) => send({ kind: "status", status }));
  const answerer = createAnswerer(
    send,
    (method, params, signal) => handlers[method as keyof ProcessApi](params as never, signal),
    messageOf,
  );
  process.on("message", (question: Question) => {
    void answerer.receive(question);
  });
  // The window was closed or reloaded, or the host has crashed.
  process.on("disconnect", () => {
    setTimeout(end, FAREWELL_MS);
    const closing = handlers.close({}, AbortSignal.timeout(FAREWELL_MS));
    void Promise.resolve(closing).finally(end);
  });
});
