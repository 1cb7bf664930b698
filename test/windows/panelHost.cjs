// Stands in for the extension host, since only Windows Node can fork Windows Node with a channel.
// It opens a folder in a panel's process, asks for rows, a thumbnail and an export, and prints the answers.
const { fork } = require("node:child_process");
const { once } = require("node:events");

const [bundle, folder, cache, exportPath] = process.argv.slice(2);
const child = fork(bundle, { execArgv: [], serialization: "advanced" });
let lastId = 0;

function nextMessage(isWanted) {
  return new Promise((resolve, reject) => {
    child.on("message", (message) => isWanted(message) && resolve(message));
    child.on("exit", (status) => reject(new Error(`The panel's process ended with ${status}.`)));
  });
}

async function call(method, params) {
  const id = ++lastId;
  child.send({ kind: "call", id, method, params });
  const answer = await nextMessage((message) => message.id === id);
  if (answer.kind === "failure") throw new Error(answer.message);
  return answer.result;
}

async function main() {
  child.send({
    source: { paths: [folder], literal: true },
    reading: { format: "binaryFile", options: {} },
    cache: { folder: cache, bytes: 1e7 },
  });
  const { status } = await nextMessage(({ status }) => status && status.phase !== "listing");
  const { id: view } = await call("view", { filters: [], timeZone: "UTC" });
  const rows = await call("page", { view, start: 0, count: 10 });
  const { image } = await call("preview", { view, position: 0, column: "content", size: 96 });
  const target = { path: exportPath, format: "parquet", mode: "error", partitionBy: [] };
  await call("runExport", { view, selection: [], scope: "all", target });
  child.disconnect();
  await once(child, "exit");
  const thumbnail = Buffer.from(image.bytes).toString("base64");
  console.log(JSON.stringify({ phase: status.phase, rows, thumbnail }));
}

void main();
