// Reads and changes a Delta log by hand.
import fs from "node:fs";
import { jsonLines } from "./cli.mjs";

const commitFile = (table, version) =>
  `${table}/_delta_log/${String(version).padStart(20, "0")}.json`;

/** The actions of one kind in a commit. */
export function actionsIn(table, version, kind) {
  const actions = jsonLines(fs.readFileSync(commitFile(table, version), "utf8"));
  return actions.flatMap((action) => action[kind] ?? []);
}

export function writeCommit(table, version, ...actions) {
  fs.mkdirSync(`${table}/_delta_log`, { recursive: true });
  const lines = actions.map((action) => JSON.stringify(action));
  fs.writeFileSync(commitFile(table, version), lines.join("\n"));
}

/** As the cleaning of a log does. Earlier checkpoints go too. */
export function dropCommitsBefore(table, version) {
  for (const name of fs.readdirSync(`${table}/_delta_log`))
    if (parseInt(name) < version) fs.rmSync(`${table}/_delta_log/${name}`);
}
