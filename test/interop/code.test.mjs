// The generated code, run by the real thing, gives the rows that we show.
import fs from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { confFlags, SPARK_SETTINGS } from "../../harness/spark.mjs";
import { findProgram, needSystemPackages, pythonTools } from "../../harness/tools.mjs";
import { cliOutput, outputOf } from "../support/cli.mjs";
import { layOut } from "../support/files.mjs";
import { labelledDatasets } from "./support/datasets.mjs";
import { printed, usePeers } from "./support/peers.mjs";
import { awkwardQueries } from "./support/queries.mjs";

const peer = usePeers();
const { queries: plainQueries, literal } = awkwardQueries();
const datasets = await labelledDatasets();
const inEveryLanguage = await labelledDatasets("jvm");
const queries = [...plainQueries, ...inEveryLanguage.map(({ query }) => query)];
const codeIn = (language) =>
  Promise.all(queries.map((query) => cliOutput(["code", ...query, "--language", language])));
const rowsIn = (folder) =>
  queries.map((_, i) => fs.readFileSync(`${folder}/${i}.json`, "utf8").split("\n").sort());
const SAVE = "java.nio.file.Files.writeString(java.nio.file.Path.of";

let expected;
beforeAll(async () => {
  expected = await Promise.all(queries.map(async (query) => (await printed(query)).rows));
  expect(expected.map((rows) => rows.length)).toEqual([
    ...[3, 1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 2, 1],
    ...inEveryLanguage.map(({ count }) => count),
  ]);
});

test("Python", async () => {
  for (const [i, query] of plainQueries.entries()) {
    const code = await cliOutput(["code", ...query]);
    expect(await peer("spark_run", { code }), code).toEqual(expected[i]);
  }
});

test.each(datasets)("Python, on a dataset: $name", async ({ query, columns, count }) => {
  const [code, out] = await Promise.all(
    ["code", "rows"].map((command) => cliOutput([command, ...query])),
  );
  const rows = out.trimEnd().split("\n").sort();
  expect(rows).toHaveLength(count);
  expect(Object.keys(JSON.parse(rows[0])).slice(-columns.length)).toEqual(columns);
  expect(await peer("spark_run", { code }), code).toEqual(rows);
});

test("Scala, pasted into spark-shell", async () => {
  const { bin, env } = pythonTools();
  const script = (await codeIn("scala")).map(
    (code, i) =>
      `val (spark, df) = (first.newSession(), ())\n${code}${SAVE}("${i}.json"), df.toJSON.collect().mkString("\\n"))\n`,
  );
  const cwd = layOut({ pasted: `val first = spark\n${script.join("")}` });
  await outputOf(
    "sh",
    [
      "-c",
      'exec "$@" < pasted',
      "sh",
      `${bin}/spark-shell`,
      "--master",
      "local[2]",
      ...confFlags(SPARK_SETTINGS),
    ],
    { cwd, env },
  );
  expect(rowsIn(cwd)).toEqual(expected);
});

test("Java", async () => {
  const { bin, sparkHome, env } = pythonTools();
  const blocks = (await codeIn("java")).map(
    (code, i) =>
      `{ var spark = first.newSession();\n${code}${SAVE}("${i}.json"), String.join("\\n", df.toJSON().collectAsList())); }\n`,
  );
  const cwd = layOut({
    "Main.java": `public class Main { public static void main(String[] args) throws Exception {
      var first = org.apache.spark.sql.SparkSession.builder().getOrCreate();\n${blocks.join("")} first.stop(); } }`,
  });
  await outputOf("javac", ["-proc:none", "-cp", `${sparkHome}/jars/*`, "Main.java"], { cwd, env });
  await outputOf("jar", ["cf", "main.jar", "Main.class"], { cwd, env });
  await outputOf(
    `${bin}/spark-submit`,
    ["--class", "Main", "--master", "local[2]", ...confFlags(SPARK_SETTINGS), "main.jar"],
    { cwd, env },
  );
  expect(rowsIn(cwd)).toEqual(expected);
});

test("R parses, and reads back the same text", async () => {
  needSystemPackages(findProgram("Rscript"), "r-base-core");
  const cwd = layOut({ "all.R": (await codeIn("r")).join("") });
  const texts =
    'tokens <- getParseData(parse("all.R", keep.source = TRUE)); for (text in tokens$text[tokens$token == "STR_CONST"]) cat(eval(str2lang(text)), "\\n", sep = "")';
  const out = await outputOf("Rscript", ["-e", texts], { cwd, env: { LC_ALL: "C.UTF-8" } });
  expect(out.split("\n")).toEqual(
    expect.arrayContaining([
      literal.replace(/[[\]{}]/g, "\\$&"),
      JSON.parse(expected[1][0])["a.b"],
    ]),
  );
});
