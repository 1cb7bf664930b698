// The races that decode pictures, against Pillow.
import path from "node:path";
import { PROJECT } from "../harness/tools.mjs";
import { picturePython } from "./near/python.mjs";

const node = (file, ...args) => [process.execPath, path.join(PROJECT, file), ...args];
const asInTheExtension = (command) => ["env", "BINARYFILE_WASM=1", ...command];
/** Without it, glibc gives each picture's memory back to the system, which doubles Pillow's time. */
const KEEP_MEMORY = ["MALLOC_TRIM_THRESHOLD_=1000000000", "MALLOC_MMAP_THRESHOLD_=30000000"];
const pillow = (job, root) => [
  "env",
  ...KEEP_MEMORY,
  picturePython(),
  path.join(PROJECT, "bench/pillow.py"),
  job,
  root,
];

/** Prints the number of files, if every one was examined and sound. */
const check = (root, ...flags) => [
  "sh",
  "-c",
  String.raw`"$@" 2>&1 | sed -n 's/^Checked \([0-9,]*\) files: no problems\.$/\1/p' | tr -d ,`,
  "sh",
  ...asInTheExtension(node("dist/cli.js", "check", root, "--auto", ...flags)),
];

/** `others` gives the commands of slower peers for a job. */
export const pictureRaces = (others) => ({
  "pictures-check": {
    title: "Check 10,000 JPEGs",
    folder: "pictures",
    commands: (root) => ({ binaryfile: check(root), Pillow: pillow("check", root) }),
  },
  "pictures-near": {
    title: "Check them with `--near`",
    folder: "pictures",
    commands: (root) => ({ binaryfile: check(root, "--near"), imagehash: pillow("near", root) }),
  },
  "pictures-decode": {
    title: "Decode them for `image`",
    folder: "pictures",
    commands: (root) => ({
      binaryfile: asInTheExtension(node("bench/decode.mjs", root)),
      Pillow: pillow("decode", root),
      ...others(["Spark"], "decode", root),
    }),
  },
  "pictures-thumbnails": {
    title: "60 thumbnails of 12 megapixels",
    folder: "camera",
    commands: (root) => ({
      binaryfile: asInTheExtension(node("bench/thumbnails.mjs", root)),
      Pillow: pillow("thumbnails", root),
    }),
  },
});
