// A stand-in for the extension host, which ends in the middle of an export: `closingHost.cjs SOURCE OUT`.
import fs from "node:fs";
import { createCaller } from "../../src/protocol/channel";
import { forkSession } from "../../src/session/forkSession";

const [source, out] = process.argv.slice(2);
const child = forkSession();
const { call, receive } = createCaller((question) => child.send(question));

async function exportAndEnd() {
  const { id } = await call("view", { filters: [], timeZone: "UTC" });
  const target = { path: `${out}/t`, format: "parquet", mode: "error", partitionBy: [] };
  void call("runExport", { view: id, selection: [], scope: "all", target });
  setInterval(() => {
    const [stage] = fs.readdirSync(out);
    if (!stage) return;
    fs.writeSync(1, stage);
    process.exit(0);
  }, 5);
}

let hasBegun = false;
child.on("message", (message) => {
  if (!message.status) return receive(message);
  if (message.status.phase !== "ready" || hasBegun) return;
  hasBegun = true;
  void exportAndEnd();
});
child.send({
  source: { paths: [source], literal: true },
  reading: { format: "binaryFile", options: {} },
  cache: { folder: `${out}-cache`, bytes: 0 },
});
