import { fork } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";
import { withOwnBytes } from "../../src/extension/ownBytes";
import { createCaller } from "../../src/protocol/channel";
import { layOut, sparseFile, temporaryFolder } from "../support/files.mjs";

test("when the host goes away, a panel's process removes its unfinished export and ends", async () => {
  const root = layOut(["huge/"]);
  for (let i = 0; i < 100; i++) sparseFile(`${root}/huge/${i}`, 100e6);
  const child = fork(`${PROJECT}/dist/session.js`, { execArgv: [], serialization: "advanced" });
  onTestFinished(() => child.kill("SIGKILL"));
  const { call, receive } = createCaller((question) => child.send(question));
  let status;
  child.on("message", (message) => (message.status ? ({ status } = message) : receive(message)));
  child.send({
    source: { paths: [`${root}/huge`], literal: true },
    reading: { format: "binaryFile", options: {} },
    cache: { folder: temporaryFolder(), bytes: 1e7 },
  });
  const patiently = { timeout: 60_000, interval: 5 };
  await expect.poll(() => status?.phase, patiently).toBe("ready");
  const { id } = await call("view", { filters: [], timeZone: "UTC" });
  const target = { path: `${root}/out`, format: "parquet", mode: "error", partitionBy: [] };
  void call("runExport", { view: id, selection: [], scope: "all", target });
  await expect.poll(() => fs.readdirSync(root), patiently).toHaveLength(2);
  child.disconnect();
  await once(child, "exit");
  expect(fs.readdirSync(root)).toEqual(["huge"]);
});

test("bytes go on to the page as a plain array, without the rest of their buffer", () => {
  const bytes = Buffer.from("--abc--").subarray(2, 5);
  const { result } = withOwnBytes({ result: { image: { bytes }, rows: [[1]], text: null } });
  expect(result).toStrictEqual({
    image: { bytes: Uint8Array.of(97, 98, 99) },
    rows: [[1]],
    text: null,
  });
  expect(result.image.bytes.buffer.byteLength).toBe(3);
});
