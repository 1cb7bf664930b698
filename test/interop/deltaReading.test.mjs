// Delta tables that Spark made, read by Spark and by us.
import fs from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { cli, cliOutput } from "../support/cli.mjs";
import { digits, idsOf } from "../support/handmadeDelta.mjs";
import { filesIn, temporaryFolder } from "../support/files.mjs";
import { DELTA_TABLES, TIMED } from "./support/deltaTables.mjs";
import { printed, usePeers } from "./support/peers.mjs";

const peer = usePeers({ delta: true, modules: ["delta_reading"] });
const ZONE = ["--option", "spark.sql.session.timeZone=UTC"];
const sparkRead = (path, options) =>
  peer("spark_read", { paths: [path], format: "delta", options });

test.each(Object.keys(DELTA_TABLES))("we give Spark's rows for %s", async (name) => {
  const path = `${temporaryFolder()}/t`;
  await peer("delta_build", { path, ...DELTA_TABLES[name] });
  expect(await printed([path, "--format", "delta", ...ZONE])).toEqual(await sparkRead(path));
});

describe("a table's history", () => {
  const path = `${temporaryFolder()}/t`;
  const log = `${path}/_delta_log`;
  const ownTime = (version) =>
    Number(/"inCommitTimestamp":(\d+)/.exec(fs.readFileSync(`${log}/${digits(version)}.json`))[1]);
  const FIRST = Date.now() - 3_600_000;
  beforeAll(async () => {
    await peer("delta_build", { path, statements: TIMED });
    // The later files' times must count for nothing.
    for (const version of [0, 1, 2])
      fs.utimesSync(`${log}/${digits(version)}.json`, 0, new Date(FIRST + version * 1000));
  });

  function copy() {
    const to = `${temporaryFolder()}/t`;
    fs.cpSync(path, to, { recursive: true });
    return to;
  }

  test("timestampAsOf gives Spark's rows and Spark's errors", async () => {
    const times = [FIRST - 1000, FIRST + 5000, ownTime(2) - 1, ownTime(2), ownTime(2) + 1];
    const cases = [
      ...times.map((time) => ({ timestampAsOf: new Date(time).toISOString() })),
      { timestampAsOf: "soon" },
      { timestampAsOf: "2024-01-01", versionAsOf: "1" },
      { versionAsOf: "3" },
    ];
    for (const options of cases) {
      const flags = Object.entries(options).flatMap((option) => ["--option", option.join("=")]);
      const { out, err } = await cli(["rows", path, "--format", "delta", ...flags]);
      const { rows, error } = await sparkRead(path, options);
      const ours = /\[(\w+)/.exec(err)?.[1] ?? out.trim().split("\n").sort();
      expect(ours, JSON.stringify(options)).toEqual(error ?? rows);
    }
  });

  test("a checkpoint in sidecars is enough, and is passed over once a sidecar is cut", async () => {
    const [alone, cut] = [copy(), copy()];
    for (const version of [0, 1, 2]) fs.rmSync(`${alone}/_delta_log/${digits(version)}.json`);
    const sidecars = `${cut}/_delta_log/_sidecars`;
    for (const name of filesIn(sidecars)) fs.truncateSync(`${sidecars}/${name}`, 10);
    for (const table of [alone, cut]) expect((await idsOf(table)).sort()).toEqual([0, 2]);
  });
});

test("a log that delta-rs compacted opens without its commits", async () => {
  const path = `${temporaryFolder()}/t`;
  const expected = await peer("delta_compacted", { path });
  const rows = await cliOutput(["rows", path, "--format", "delta"]);
  expect(rows.trim().split("\n").sort()).toEqual(expected.map((id) => `{"id":${id}}`));
});
