import { fork, type ChildProcess } from "node:child_process";
import { bundlePath } from "../core/base/bundles";

/** Node's four would all be waiting for slow files, with none left for a page of rows. */
const FILE_THREADS = "32";

/** Starts a panel's process. It ends by itself once its parent has gone. */
export function forkSession(environment: NodeJS.ProcessEnv = {}): ChildProcess {
  return fork(bundlePath("session"), {
    execArgv: ["--max-semi-space-size=8"],
    env: {
      ...process.env,
      ...environment,
      BINARYFILE_WASM: "1",
      ELECTRON_RUN_AS_NODE: "1",
      UV_THREADPOOL_SIZE: FILE_THREADS,
    },
    // Windows would kill it together with its parent, before it has removed an unfinished export.
    detached: process.platform === "win32",
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
}
