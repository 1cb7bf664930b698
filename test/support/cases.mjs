// Layouts with the answers that a real Spark gave. `instead` holds ours where Spark's is a defect.
import fs from "node:fs";
import { cli, jsonLines } from "./cli.mjs";
import { NOT_ON_WINDOWS, rooted } from "./files.mjs";

const recordedIn = (name) =>
  jsonLines(fs.readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8"));

export const CASES = recordedIn("spark-cases.jsonl");
export const ARCHIVE_CASES = recordedIn("spark-archive-cases.jsonl");

export function argumentsOf({ load, format = "binaryFile", options = {}, select }, root) {
  const flags = [
    ...Object.entries(options).flatMap((option) => ["--option", option.join("=")]),
    ...(select ? ["--select", select.join(",")] : []),
  ];
  return [...load, "--format", format, ...flags].map((arg) =>
    arg.replace(/(?<=^file:\/*)\$ROOT/, () => rooted(root)).replaceAll("$ROOT", () => root),
  );
}

const nameOf = (file) => file.path ?? file;

function hasTwinFolders(files) {
  const foldersOf = (name) => [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
  const folders = [...new Set(files.map(nameOf).flatMap(foldersOf))];
  return new Set(folders.map((folder) => folder.toLowerCase())).size < folders.length;
}

/** What a system must have to lay a case out and ask it. */
export function featuresOf({ files, load }) {
  return [
    files.some((file) => typeof file !== "string" && file.link) && "links",
    files.some((file) => NOT_ON_WINDOWS.test(nameOf(file))) && "anyName",
    hasTwinFolders(files) && "letterCase",
    load.some((path) => path.includes("\\")) && "escapes",
  ].filter(Boolean);
}

/** For a disk that ignores case: the case without the later of two such names, and without its row. */
export function withoutTwins(recorded) {
  const names = recorded.files.map(nameOf);
  const folded = names.map((name) => name.toLowerCase());
  const twins = names.filter((_, i) => folded.indexOf(folded[i]) < i);
  const isKept = (row) => !twins.some((name) => row.includes(`$ROOT/${name}"`));
  return {
    ...recorded,
    files: recorded.files.filter((file) => !twins.includes(nameOf(file))),
    spark: { ...recorded.spark, rows: recorded.spark.rows?.filter(isKept) },
  };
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
