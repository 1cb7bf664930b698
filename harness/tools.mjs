// Installs what the tests and the benchmark need, once, outside the project.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("..", import.meta.url));
const { name, version } = JSON.parse(fs.readFileSync(path.join(PROJECT, "package.json"), "utf8"));
export const VSIX = path.join(PROJECT, `${name}-${version}.vsix`);

const PYTHON_PACKAGES = [
  "pyspark==4.2.0",
  "pyarrow==25.0.1",
  "duckdb==2.0.1",
  "deltalake==1.7.0",
  "datasets==5.2.0",
  "moto[server]==5.2.7",
  "daft==0.7.26",
  "pillow",
];

export function cachePath(...names) {
  const cache =
    process.env.BINARYFILE_TOOLS ??
    path.join(
      process.env.XDG_CACHE_HOME ?? path.join(os.homedir(), ".cache"),
      "binary-file-explorer",
    );
  return path.join(cache, ...names);
}

/** Its output goes to standard error, so that a caller's own stays clean. */
export function run(command, args, options = {}) {
  execFileSync(command, args, { stdio: ["ignore", 2, 2], ...options });
}

export function npm(args, options) {
  if (process.platform !== "win32") return run("npm", args, options);
  return run(
    "npm",
    args.map((arg) => `"${arg}"`),
    { shell: true, ...options },
  );
}

/** Puts the files of an npm package into `folder`, whichever platform it is for, and runs none of its scripts. */
export function unpack(spec, folder) {
  const download = fs.mkdtempSync(path.join(os.tmpdir(), "binaryfile-"));
  try {
    npm(["pack", "--silent", spec], { cwd: download });
    const [tarball] = fs.readdirSync(download);
    fs.mkdirSync(folder, { recursive: true });
    run("tar", ["-xzf", path.join(download, tarball), "--strip-components=1", "-C", folder]);
  } finally {
    fs.rmSync(download, { recursive: true });
  }
}

/** The first of these programs that is on the PATH. */
export function findProgram(...names) {
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const candidates = names.flatMap((name) =>
    (process.env.PATH ?? "")
      .split(path.delimiter)
      .flatMap((folder) => endings.map((ending) => path.join(folder, name + ending))),
  );
  return candidates.find((file) => fs.existsSync(file));
}

/** Runs `install` unless it has succeeded for this same `recipe` before. */
export function installOnce(name, recipe, install) {
  const folder = cachePath(name);
  const stamp = path.join(folder, "installed");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === recipe) return folder;
  console.error(`Installing ${name} into ${folder}`);
  fs.mkdirSync(folder, { recursive: true });
  install(folder);
  fs.writeFileSync(stamp, recipe);
  return folder;
}

/** Installs Debian packages if `present` is false. Without root, it says what to install instead. */
export function needSystemPackages(present, ...packages) {
  if (present) return;
  if (process.getuid?.() !== 0 || !findProgram("apt-get"))
    throw new Error(`Install ${packages.join(" and ")}, and run this again.`);
  run("apt-get", ["update", "-qq"]);
  run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...packages], {
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
}

/** A private Python with Spark, the other Parquet readers and the S3 stand-in. */
export function pythonTools() {
  needSystemPackages(findProgram("javac"), "default-jdk-headless");
  const folder = installOnce("python", PYTHON_PACKAGES.join(" "), (folder) => {
    needSystemPackages(
      spawnSync("python3", ["-c", "import ensurepip"]).status === 0,
      "python3-venv",
    );
    run("python3", ["-m", "venv", folder]);
    run(path.join(folder, "bin/pip"), ["install", "--quiet", ...PYTHON_PACKAGES]);
  });
  const python = path.join(folder, "bin/python");
  const [lib] = fs.readdirSync(path.join(folder, "lib"));
  const sparkHome = path.join(folder, "lib", lib, "site-packages/pyspark");
  const env = {
    ...process.env,
    // Without it the JVM cannot list names that are not ASCII.
    LC_ALL: "C.UTF-8",
    SPARK_HOME: sparkHome,
    SPARK_SCALA_VERSION: "2.13",
    SPARK_LOCAL_IP: "127.0.0.1",
    PYSPARK_PYTHON: python,
    PYTHONDONTWRITEBYTECODE: "1",
    HF_HUB_OFFLINE: "1",
    HF_HUB_DISABLE_TELEMETRY: "1",
    DO_NOT_TRACK: "1",
    DAFT_ANALYTICS_ENABLED: "0",
    AWS_EC2_METADATA_DISABLED: "true",
  };
  return { python, sparkHome, bin: path.join(folder, "bin"), env };
}
