// Layouts with the answers that a real Spark gave. `instead` holds ours where Spark's is a defect.
import fs from "node:fs";
import { cli, jsonLines } from "./cli.mjs";

const recordedIn = (name) =>
  jsonLines(fs.readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8"));

export const CASES = recordedIn("spark-cases.jsonl");
export const ARCHIVE_CASES = recordedIn("spark-archive-cases.jsonl");

export function argumentsOf({ load, format = "binaryFile", options = {}, select }, root) {
  const flags = [
    ...Object.entries(options).flatMap((option) => ["--option", option.join("=")]),
    ...(select ? ["--select", select.join(",")] : []),
  ];
  return [...load, "--format", format, ...flags].map((arg) => arg.replaceAll("$ROOT", root));
}

/** Our answer, in the shape of a recorded one. `generalise` turns this run's paths back into `$ROOT`. */
export async function answerTo(recorded, args, generalise, env = {}) {
  const ask = async (...more) => {
    const result = await cli([...more, ...args], { env: { ...env, TZ: recorded.zone ?? "UTC" } });
    return { ...result, out: generalise(result.out) };
  };
  const { show } = recorded;
  const first = show
    ? await ask("show", "--rows", `${show.rows}`, "--truncate", `${show.truncate}`)
    : await ask("rows");
  if (first.status) return { status: first.status, error: first.err };
  if (show) return { show: first.out.trimEnd() };
  return { rows: first.out.split("\n").filter(Boolean).sort(), schema: (await ask("schema")).out };
}

export function expectedAnswer({ spark, instead = spark }, expect) {
  if ("error" in instead)
    return {
      status: 1,
      error: expect.stringMatching(
        new RegExp(`^(?![^]*\\n\\s+at )(?=\\S)[^]*${instead.error.split(".")[0]}`),
      ),
    };
  return instead.show
    ? { show: instead.show.trimEnd() }
    : { rows: instead.rows.toSorted(), schema: instead.schema };
}
