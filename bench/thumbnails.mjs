// Has a new panel's process draw every row's thumbnail for the gallery, and prints how many it drew.
import { fork } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** What the gallery asks for at its first size. */
const SIZE = 192;

const cache = fs.mkdtempSync(path.join(os.tmpdir(), "binaryfile-thumbnails-"));
const program = fileURLToPath(new URL("../dist/session.js", import.meta.url));
const session = fork(program, { execArgv: [], serialization: "advanced" });

const waiting = new Map();
const ready = new Promise((resolve) => {
  session.on("message", (message) => {
    if (message.status?.phase === "ready") resolve();
    waiting.get(message.id)?.(message);
  });
});

async function call(method, params) {
  const id = waiting.size + 1;
  const answered = new Promise((resolve) => waiting.set(id, resolve));
  session.send({ kind: "call", id, method, params });
  const { kind, result, message } = await answered;
  if (kind === "failure") throw new Error(message);
  return result;
}

session.send({
  source: { paths: [process.argv[2]], literal: true },
  reading: { format: "binaryFile", options: { recursiveFileLookup: "true" } },
  cache: { folder: cache, bytes: 1e8 },
});
await ready;
const view = await call("view", { filters: [], timeZone: "UTC" });
const previews = await Promise.all(
  Array.from({ length: view.rowCount }, (_, position) =>
    call("preview", { view: view.id, position, column: "content", size: SIZE }),
  ),
);
console.log(previews.filter(({ image, problem }) => image && !problem).length);
session.disconnect();
await once(session, "exit");
fs.rmSync(cache, { recursive: true, force: true });
