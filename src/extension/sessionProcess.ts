// Starts the process that holds a panel's table, and carries calls to it.
import { setTimeout as sleep } from "node:timers/promises";
import { createCaller, type Answer, type Call } from "../protocol/channel";
import type { Status } from "../protocol/data";
import { FAREWELL_MS, type ProcessApi, type SessionSettings } from "../session/api";
import { forkSession } from "../session/forkSession";
import { withOwnBytes } from "./ownBytes";

export interface SessionProcess {
  call: Call<ProcessApi>;
  /** Whether it ended without being asked to. */
  readonly lost: boolean;
  stop(): Promise<void>;
}

/** Not a thread: one that starts a decoder or frees memory would stall the host, whose address space it shares. */
export function startSessionProcess(
  settings: SessionSettings,
  network: NodeJS.ProcessEnv,
  onStatus: (status: Status) => void,
): SessionProcess {
  const child = forkSession(network);

  function send(message: object): void {
    // A message can fail only because the process has ended, which is reported below.
    if (child.connected) child.send(message, () => {});
  }

  const caller = createCaller<ProcessApi>(send);
  let stopping = false;
  let lost = false;
  let reading = settings.reading;

  function onEnd(cause: string): void {
    const message = `The panel's process failed: ${cause}. Refresh to start again.`;
    lost = true;
    caller.breakOff(stopping ? "The panel was closed." : message);
    if (!stopping)
      onStatus({
        source: settings.source,
        reading,
        phase: "failed",
        found: 0,
        failure: { message, fixes: [] },
      });
  }

  child.on("message", (message: Answer | { kind: "status"; status: Status }) => {
    if (message.kind !== "status") return caller.receive(withOwnBytes(message) as Answer);
    reading = message.status.reading;
    if (!stopping) onStatus(message.status);
  });
  child.on("error", (error) => onEnd(error.message));
  child.on("exit", (code, signal) => onEnd(`it ended with ${signal ?? `exit code ${code}`}`));
  // They can hold a token, so they are not put on the command line.
  send(settings);
  return {
    call: caller.call,
    get lost() {
      return lost;
    },
    async stop() {
      stopping = true;
      await Promise.race([
        caller.call("close", {}).catch(() => {}),
        sleep(FAREWELL_MS, undefined, { ref: false }),
      ]);
      child.kill("SIGKILL");
    },
  };
}
