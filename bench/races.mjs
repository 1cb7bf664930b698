// Who runs which job, and how each proves that it did the whole of it.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { SPARK_SETTINGS } from "../harness/spark.mjs";
import {
  cachePath,
  findProgram,
  needSystemPackages,
  PROJECT,
  pythonTools,
} from "../harness/tools.mjs";
import { folder, labelFile, zipped } from "./folders.mjs";
import { pictureRaces } from "./pictureRaces.mjs";

export const OUTPUT = cachePath("bench", "output");

const { python, env } = pythonTools();
export const ENVIRONMENT = {
  ...env,
  // Node would parse these at each start, though nothing here uses the network.
  NODE_EXTRA_CA_CERTS: undefined,
  DAFT_PROGRESS_BAR: "0",
  SPARK_SETTINGS: JSON.stringify(SPARK_SETTINGS),
};

const ours = (...args) => [process.execPath, path.join(PROJECT, "dist/cli.js"), ...args];
const peer = (name, ...args) => [
  python,
  path.join(PROJECT, "bench/peers.py"),
  name.toLowerCase(),
  ...args,
];
const peers = (names, ...args) =>
  Object.fromEntries(names.map((name) => [name, peer(name, ...args)]));
const outputOf = ([command, ...args]) =>
  execFileSync(command, args, { encoding: "utf8", maxBuffer: 1 << 30 }).trim();

export const find = (folder) => [
  "sh",
  "-c",
  `find "$0" -type f -size +1c -printf '%p %s %T@\\n' | wc -l`,
  folder,
];

function exportedWork() {
  if (!fs.statSync(OUTPUT).isFile()) return outputOf(peer("pyarrow", "count", OUTPUT));
  const sizes = outputOf(["tar", "tvf", OUTPUT])
    .split("\n")
    .filter((line) => line.startsWith("-"))
    .map((line) => Number(line.split(/ +/)[2]));
  return `${sizes.length} ${sizes.reduce((sum, size) => sum + size)}`;
}

/** An export is a folder of Parquet files, and unzip leaves the pictures themselves. */
function unpackedWork() {
  const sizes = outputOf(["find", OUTPUT, "-name", "*.jpg", "-printf", "%s\n"]).split("\n");
  if (!sizes[0]) return exportedWork();
  return `${sizes.length} ${sizes.reduce((sum, size) => sum + Number(size), 0)}`;
}

const listing = (title, folder, others = []) => ({
  title,
  folder,
  commands: (root) => ({
    binaryfile: ours("count", root, "--where", "length>1"),
    find: find(root),
    ...peers(others, "list", root),
  }),
});

/** `classes` holds the same files under class folders, for `--auto`. */
const exporting = (title, name, others = [], classes) => ({
  title,
  folder: name,
  work: exportedWork,
  ourRunners: classes ? 2 : 1,
  commands: async (root) => ({
    binaryfile: ours("export", root, "--to", OUTPUT),
    ...(classes && {
      "with --auto": ours("export", await folder(classes), "--auto", "--to", OUTPUT),
    }),
    tar: ["tar", "cf", OUTPUT, "-C", root, "."],
    ...peers(others, "export", root, OUTPUT),
  }),
});

/** The work done is what a command prints, unless `work` says otherwise. */
export const RACES = {
  "list-million": listing("List 1,000,000 files in 1,000 folders", "million", ["Daft", "DuckDB"]),
  "list-tenth": listing("List 100,000 files in 100 folders", "tenth", ["Daft", "DuckDB", "Spark"]),
  "list-flat": listing("List 500,000 files in one folder", "flat"),
  "list-scattered": listing("List 100,000 folders of one file", "scattered"),
  "list-few": {
    title: "List 20 files",
    folder: "few",
    commands: (root) => ({
      binaryfile: ours("count", root),
      "bare Node": [
        process.execPath,
        "-p",
        'fs.readdirSync(process.argv[1], { recursive: true }).filter((name) => name.endsWith(".jpg")).length',
        root,
      ],
      ...peers(["Spark"], "list", root),
    }),
  },
  "labels-folders": {
    title: "List 1,000,000 files, with split and label",
    folder: "classes",
    ourRunners: 2,
    commands: async (root) => ({
      "class folders": ours("count", root, "--auto", "--where", "label!=none"),
      partitions: ours("count", await folder("million"), "--auto", "--where", "label>=0"),
      find: find(root),
    }),
  },
  "labels-join": {
    title: "Join 1,000,000 lines to 1,000,000 files",
    folder: "classes",
    commands: (root) => ({
      "with the join": ours(
        "count",
        root,
        "--recursive",
        "--labels",
        labelFile("classes"),
        "--where",
        "weight>=0",
      ),
      "listing alone": ours("count", root, "--recursive"),
    }),
  },
  facts: {
    title: "Read the facts of 100,000 JPEGs",
    folder: "tenth",
    commands: (root) => ({
      binaryfile: ours("count", root, "--where", "_media.width>0"),
      "listing and opening": [process.execPath, path.join(PROJECT, "bench/open.mjs"), root],
    }),
  },
  "export-photos": exporting(
    "Export 10,000 files of 120 kB",
    "photos",
    ["Daft", "DuckDB", "Spark"],
    "photo-classes",
  ),
  "export-small": exporting(
    "Export 200,000 files of 3 kB",
    "small",
    ["Daft", "DuckDB", "Spark"],
    "small-classes",
  ),
  "export-large": exporting("Export one file of 1.5 GB", "large"),
  "archive-zip": {
    title: "Export 200,000 members of 3 kB from a zip",
    folder: "small",
    work: unpackedWork,
    async commands() {
      needSystemPackages(findProgram("unzip"), "unzip");
      const zip = await zipped("small");
      return {
        binaryfile: ours("export", zip, "--archives", "--to", OUTPUT),
        unzip: ["unzip", "-q", zip, "-d", OUTPUT],
      };
    },
  },
  ...pictureRaces(peers),
};
