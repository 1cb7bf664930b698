import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { read } from "../../src/core/library";
import { cli, cliOutput } from "../support/cli.mjs";
import { filesIn, layOut, sparseFile, temporaryFolder } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { startRelay } from "../support/relay.mjs";
import { openSession } from "../support/session.mjs";
import { useWorkbench } from "../support/workbench.mjs";
import { SESSION_TIMEOUT_SECONDS, TOKEN, useCluster, withPyspark } from "./support/cluster.mjs";
import { labelledDatasets } from "./support/datasets.mjs";
import { awkwardQueries } from "./support/queries.mjs";

const cluster = useCluster();
const remote = () => `${cluster.secureAddress};token=${TOKEN}`;
const run = (...args) => cli([...args, "--remote", remote()], { env: cluster.trust });
const output = (...args) => cliOutput([...args, "--remote", remote()], { env: cluster.trust });
const { root, literal, queries } = awkwardQueries();

/** Opened before all the tests and used after them, so that they fill the wait for its timeout. */
const idle = {};
beforeAll(async () => {
  const address = `${cluster.address}/;token=${TOKEN};user_id=idle`;
  const reader = read.remote(address).option("spark.sql.session.timeZone", "Asia/Tokyo");
  idle.df = await reader.load(layOut(["t=2024-01-01 09%3A00%3A00/a"]));
  // The log keeps only its end.
  const watch = setInterval(() => {
    idle.expired ||= /Found session.*idle.*expired/.test(cluster.log());
  }, 200);
  return () => clearInterval(watch);
});

describe("prints what it prints locally", () => {
  // A cluster cannot tell us that a path exists as written, so there it is always a glob.
  const asGlob = (query) =>
    query.map((word) => (word === literal ? word.replace(/[[\]{}]/g, "\\$&") : word));
  const COMMANDS = ["schema", "show", "rows", "count"];
  const typed = layOut([
    "l=12345678901/dec=12345678901234567890123/f=1e-7/d=1969-12-31/t=1969-12-31 23%3A59%3A59.5/v=__HIVE_DEFAULT_PARTITION__/a",
  ]);
  test.each(
    [...queries, [typed], [typed, "--select", "_metadata"], [literal, "--limit", "2"]].map(
      (query) => [query.join(" ").replaceAll(root, ""), query],
    ),
  )("%s", async (_, query) => {
    for (const command of query.includes("--where") || query.includes("--search")
      ? ["rows"]
      : COMMANDS)
      expect(await output(command, ...asGlob(query)), command).toBe(
        await cliOutput([command, ...query]),
      );
  });
});

test("a cluster that cannot read inside archives is refused", async () => {
  await expect(output("count", root, "--archives")).rejects.toThrow(/needs Spark 4\.3.* runs 4\.2/);
});

describe("a labelled dataset", async () => {
  test.each(await labelledDatasets("remote"))("has the local rows: $name", async ({ query }) => {
    const [there, here] = await Promise.all([
      output("rows", ...query),
      cliOutput(["rows", ...query]),
    ]);
    expect(there.split("\n").sort()).toEqual(here.split("\n").sort());
  });

  test("is exported by an added column, and never as an empty table", async () => {
    const source = layOut({
      "cat/1.jpg": "a",
      "dog/2.jpg": "b",
      "cat/l.csv": "file,n\n1.jpg,7\n",
    });
    const to = `${temporaryFolder()}/t`;
    const save = (...flags) => run("export", source, "--to", to, "--mode", "overwrite", ...flags);
    const flags = ["--layout", "{label}", "--labels", `${source}/cat/l.csv`];
    expect(await save(...flags, "--partition-by", "label")).toMatchObject({ status: 0 });
    expect(await save()).toMatchObject({
      status: 1,
      err: expect.stringMatching(/no row to export.*3 files in subfolders.*--recursive/),
    });
    expect(await cliOutput(["rows", to, "--format", "parquet", "--select", "label,n"])).toBe(
      '{"label":"cat","n":7}\n{"label":"dog","n":null}\n',
    );
  });

  test("has its labels, notes, pictures and code in a panel", async () => {
    const png = await quadrants().png().toBuffer();
    const source = layOut({ "cat/1.png": png, "dog/2.png": png, "l.csv": "id,n\n1,7\n3,8\n" });
    const dataset = { layout: ["{label}"], labels: [`${source}/l.csv`] };
    const session = await openSession(source, {
      source: { paths: [source], literal: true, remote: cluster.address },
      connection: `${cluster.address}/;token=${TOKEN}`,
      reading: { format: "binaryFile", options: {}, dataset },
    });
    expect(session.status().table.remarks).toEqual(["1 line of labels names no file."]);
    const view = await session.view({ filters: [{ kind: "in", column: "n", values: ["7"] }] });
    expect(view.names).toEqual(["1.png"]);
    expect((await view.facets()).label).toMatchObject([{ value: "cat", count: 1 }]);
    expect((await view.preview(0)).image.width).toBeGreaterThan(0);
    expect(await session.call("code", { view: view.id, language: "python" })).toContain(
      ".join(labels",
    );
  });

  test("fails on a sidecar in another code page, as it does locally", async () => {
    const source = layOut({ "a.jpg": "a", "a.txt": Buffer.from("eaeef8eae0", "hex") });
    expect((await run("rows", source, "--sidecar", "txt")).err).toContain(
      `${source}/a.txt is a sidecar, but`,
    );
  });

  test("is refused where Spark would read a label file otherwise", async () => {
    const source = layOut({ "a.jpg": "a", "l.csv": "sep=;\nfile;n\na.jpg;1\n" });
    expect(await run("count", source, "--labels", `${source}/l.csv`)).toMatchObject({
      status: 1,
      err: expect.stringContaining(
        `${source}/l.csv as it is read here, because it has a sep= line`,
      ),
    });
  });
});

test.each(["zstd", "lz4"])("rows that arrive compressed with %s are the same", async (codec) => {
  const source = layOut({ "k=1/a": Buffer.alloc(5e6, "abc"), "k=2/b": randomUUID() });
  const option = `spark.sql.execution.arrow.compression.codec=${codec}`;
  cluster.received = 0;
  const isSame =
    (await output("rows", source, "--option", option)) === (await cliOutput(["rows", source]));
  expect(isSame).toBe(true);
  expect(cluster.received).toBeLessThan(1e6);
});

test("s3:// gets the hint that Spark wants s3a://", async () => {
  expect((await run("count", "s3://bucket/scans")).err).toMatch(/scheme "s3".*as s3a:\/\//);
});

describe("beside pyspark", () => {
  const user = { SPARK_USER: "owner" };
  const sessionId = randomUUID();
  const table = `${temporaryFolder()}/variants`;
  const pyspark = (...lines) =>
    withPyspark(
      [
        "from pyspark.sql import SparkSession",
        `spark = SparkSession.builder.remote("sc://localhost:${cluster.port}/;token=${TOKEN};session_id=${sessionId}").create()`,
        "spark.release_session_on_close = False",
        ...lines,
      ].join("\n"),
      user,
    );
  const PRINT_SETTINGS = "print(sorted(spark.conf.getAll.items()))";
  let settingsBefore;
  beforeAll(async () => {
    const variants = `SELECT id, v, array(v) AS list, named_struct('v', v) AS box FROM (SELECT id, CASE id
      WHEN 0 THEN parse_json('{"a":[1,2.5,null],"b":"é"}') WHEN 1 THEN parse_json('null')
      WHEN 2 THEN cast(timestamp'2024-01-01 00:00:00Z' AS variant) END AS v FROM range(0, 4, 1, 1))`;
    settingsBefore = await pyspark(
      `spark.sql("""${variants}""").write.format("delta").save("${table}")`,
      'spark.conf.set("spark.sql.session.timeZone", "America/Lima")',
      'spark.conf.set("spark.sql.sources.binaryFile.maxLength", "3")',
      PRINT_SETTINGS,
    );
  });

  test("session_id takes that session's settings, leaves them, and gives the same rows", async () => {
    const address = `${remote()};session_id=${sessionId}`;
    const env = { ...cluster.trust, ...user, TZ: "Asia/Tokyo" };
    const source = layOut({ "t=2024-01-01 09%3A00%3A00/a": "four" });
    const joined = (...flags) => cli(["rows", source, "--remote", address, ...flags], { env });
    expect((await joined()).err).toMatch(/FAILED_READ_FILE/);
    expect(await joined("--option", "spark.sql.sources.binaryFile.maxLength=9")).toMatchObject({
      status: 0,
      out: await cliOutput(["rows", source], { env }),
    });
    expect(settingsBefore).toContain("America/Lima");
    expect(await pyspark(PRINT_SETTINGS)).toBe(settingsBefore);
  });

  test("its variants print as they do locally", async () => {
    const query = [table, "--format", "delta", "--option", "spark.sql.session.timeZone=+09:00"];
    for (const command of ["schema", "count", "rows"])
      expect(await output(command, ...query), command).toBe(await cliOutput([command, ...query]));
  });
});

test("every session is released", async () => {
  const closed = () =>
    cluster
      .log()
      .match(/Closing session with userId.*/g)
      ?.at(-1);
  await output("count", `${root}/other`);
  const first = closed();
  await run("count", `${root}/nowhere`);
  await expect.poll(closed).not.toBe(first);
  expect(first).toBeDefined();
});

test("errors come with their class and no Java stack, and never with the token", async () => {
  const conflict = layOut(["k=1/a", "j=2/b"]);
  const errors = await Promise.all([
    run("count", `${root}/nowhere`),
    run("count", conflict),
    run("rows", `${root}/other`, "--option", "spark.sql.sources.binaryFile.maxLength=1"),
    run("explain", root),
    run("check", root),
    cli(["count", root, "--remote", cluster.address]),
    cli(["count", root, "--remote", `${cluster.address}/;token=wrong`]),
    cli(["count", root, "--remote", remote()]),
  ]);
  expect(errors.map(({ err }) => err)).toEqual(
    [
      /^\[PATH_NOT_FOUND\].*nowhere/,
      /^\[CONFLICTING_PARTITION_COLUMN_NAMES\]/,
      /^\[FAILED_READ_FILE[^]*x\.png/,
      /^explain needs files/,
      /^check needs files/,
      /wants a token/,
      /refused the token/,
      /Cannot reach.*with TLS.*certificate/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(
    errors.filter(({ status, err }) => status !== 1 || /\n\s+at /.test(err) || err.includes(TOKEN)),
  ).toEqual([]);
});

describe("Export on Spark", () => {
  test.each(["parquet", "delta"])(
    "writes %s, with no content passing through us",
    async (format) => {
      const source = layOut({ "k=1/a": Buffer.alloc(3e6, "a"), "k=2/b": "b", "k=3/c": "c" });
      const to = `${temporaryFolder()}/t`;
      const save = (...flags) =>
        run("export", source, "--to", to, "--as", format, "--partition-by", "k", ...flags);
      const written = () =>
        cliOutput(["rows", to, "--format", format, "--select", "k,length"]).then((out) =>
          out.trim().split("\n").sort(),
        );
      cluster.received = 0;
      expect(await save("--where", "k<3")).toMatchObject({
        status: 0,
        out: expect.stringContaining(to),
      });
      expect(cluster.received).toBeLessThan(3e5);
      expect((await save()).err).toMatch(/PATH_ALREADY_EXISTS|DELTA_PATH_EXISTS/);
      await save("--where", "k=3", "--mode", "append");
      expect(await written()).toEqual([
        '{"k":1,"length":3000000}',
        '{"k":2,"length":1}',
        '{"k":3,"length":1}',
      ]);
      await save("--where", "k=2", "--mode", "overwrite");
      expect(await written()).toEqual(['{"k":2,"length":1}']);
      expect(await output("rows", to, "--format", format)).toBe(
        await cliOutput(["rows", to, "--format", format]),
      );
    },
  );

  test("goes on over cut connections, and writes each row once", async () => {
    const [source, to] = [temporaryFolder(), `${temporaryFolder()}/t`];
    for (let i = 0; i < 20; i++) sparseFile(`${source}/${i}`, 10e6);
    const relay = await startRelay(cluster.port);
    const df = await read.remote(`sc://127.0.0.1:${relay.port}/;token=${TOKEN}`).load(source);
    const onProgress = () => relay.connections < 3 && relay.cut();
    await df.write.mode("append").option("compression", "gzip").save(to, { onProgress });
    await df.close();
    expect(relay.connections).toBeGreaterThan(1);
    expect(await cliOutput(["count", to, "--format", "parquet"])).toBe("20\n");
  });

  test("relative paths are refused by name", async () => {
    const to = `${temporaryFolder()}/t`;
    const { err } = await run("export", layOut(["a"]), "--to", to, "--relative-paths");
    expect([err, fs.existsSync(to)]).toEqual([expect.stringContaining("--relative-paths"), false]);
  });

  test("overwrite refuses a source, and other people's files", async () => {
    const parent = layOut(["in/a", "notes/plan.txt"]);
    const refusalOf = async (to) =>
      (await run("export", `${parent}/in`, "--to", to, "--mode", "overwrite")).err;
    for (const to of [parent, `${parent}/in`, `file://${parent}/in/`])
      expect(await refusalOf(to)).toMatch(/which this export reads/);
    expect(await refusalOf(`${parent}/notes`)).toMatch(/plan.txt/);
    expect(filesIn(parent)).toEqual(["in/a", "notes/plan.txt"]);
  });

  test("shows Spark's progress, and Cancel interrupts the job", async () => {
    const [source, to] = [temporaryFolder(), `${temporaryFolder()}/t`];
    for (let i = 0; i < 600; i++) sparseFile(`${source}/${i}`, 20e6);
    const df = await read.remote(`${cluster.address}/;token=${TOKEN}`).load(source);
    const [controller, messages] = [new AbortController(), []];
    const onProgress = ({ message }) => controller.abort(void messages.push(message));
    await expect(
      df.write.option("compression", "gzip").save(to, { signal: controller.signal, onProgress }),
    ).rejects.toMatchObject({ name: "AbortError" });
    expect(messages[0]).toMatch(/of \d+ Spark tasks/);
    await expect.poll(cluster.log).toMatch(/Job \d+ cancelled/);
    await df.close();
    expect(fs.existsSync(`${to}/_SUCCESS`)).toBe(false);
  });
});

describe("in the panel", async () => {
  const png = await quadrants().png().toBuffer();
  const padded = Buffer.concat([png], 20_000);
  const workspace = layOut(
    Object.fromEntries(
      Array.from({ length: 1200 }, (_, i) => [
        `far [1]/label=${i % 4 ? "cat" : "dog"}/${i} é.png`,
        padded,
      ]),
    ),
  );
  const code = useWorkbench(workspace, () => ({ env: cluster.trust }));

  test("a preview with the true count, thumbnails, filters and an export", async () => {
    const panel = await code.open("far [1]");
    await code.button("Run on a Spark Cluster").click();
    await code.pick("Connect to a Spark cluster…");
    await code.answer("Connect to Spark", cluster.secureAddress);
    cluster.received = 0;
    await code.picker.locator("input[type=password]").fill(TOKEN);
    await code.page.keyboard.press("Enter");
    await panel.getByText("the first 1,000 of 1,200 rows").waitFor({ timeout: 90_000 });
    await code.expectPictures(5);
    expect(cluster.received).toBeLessThan(100 * padded.length);

    await code.button("Summary").click();
    await code.button("dog, 300 rows").click();
    await code.expectStatus(/^300 of 1,200 rows/);
    await code.expectPictures(5);
    await code.button("Copy as Code").click();
    await code.pick("binaryfile command");
    await expect.poll(code.clipboard).toContain(`--remote '${cluster.secureAddress}'`);

    await code.button("Export on Spark").click();
    for (const label of ["Filtered rows", "Delta table"]) await code.pick(label);
    await code.picker.getByRole("button", { name: "OK" }).click();
    await code.answer("Export: Destination", `${workspace}/out`);
    await code.pick("Stop with an error");
    await code.button("Open").waitFor({ timeout: 90_000 });
    expect(await cliOutput(["count", `${workspace}/out`, "--format", "delta"])).toBe("300\n");
    expect(code.profileFilesHolding(TOKEN)).toEqual([]);
  });
});

test("a session that timed out is opened again, with its settings", async () => {
  await expect.poll(() => idle.expired, { timeout: 2000 * SESSION_TIMEOUT_SECONDS }).toBe(true);
  const rows = await idle.df.select("t").collect();
  await idle.df.close();
  expect(rows).toEqual([{ t: new Date("2024-01-01T00:00:00Z") }]);
});
