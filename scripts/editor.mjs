// A real VS Code in a browser, for machines that have no desktop one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { findProgram, installOnce, needSystemPackages, npm, run } from "./tools.mjs";

const CODE_SERVER = "code-server@4.100.3";

/** Only three of its native modules are needed, and the others do not build everywhere. */
function installCodeServer() {
  const folder = installOnce("code-server", CODE_SERVER, (cwd) => {
    needSystemPackages(
      findProgram("make") && findProgram("g++", "clang++") && findProgram("python3"),
      "build-essential",
      "python3",
    );
    fs.writeFileSync(path.join(cwd, "package.json"), '{ "private": true }');
    npm(["install", "--ignore-scripts", CODE_SERVER], { cwd });
    npm(["rebuild", "argon2"], { cwd });
    const workbench = path.join(cwd, "node_modules/code-server/lib/vscode");
    npm(["install", "--omit=dev", "--ignore-scripts"], { cwd: workbench });
    npm(["rebuild", "@vscode/spdlog", "native-watchdog"], { cwd: workbench });
    fs.rmSync(path.join(workbench, "node_modules.asar"), { force: true });
    fs.symlinkSync("node_modules", path.join(workbench, "node_modules.asar"), "junction");
  });
  return path.join(folder, "node_modules/code-server/out/node/entry.js");
}

/** Serves VS Code on a free loopback port, with its profile in `profile`. It asks for no password. */
export async function startCodeServer({ profile, vsix, settings = {}, env = {} }) {
  const entry = installCodeServer();
  const config = path.join(profile, "config.yaml");
  const settingsFile = path.join(profile, "data/User/settings.json");
  fs.mkdirSync(path.dirname(settingsFile), { recursive: true });
  fs.writeFileSync(config, "auth: none\n");
  if (!fs.existsSync(settingsFile))
    fs.writeFileSync(
      settingsFile,
      JSON.stringify({ "workbench.startupEditor": "none", ...settings }),
    );
  const flags = [
    entry,
    "--config",
    config,
    "--user-data-dir",
    path.join(profile, "data"),
    "--extensions-dir",
    path.join(profile, "extensions"),
  ];
  const environment = {
    ...process.env,
    ...env,
    EXTENSIONS_GALLERY: "{}",
    VSCODE_IPC_HOOK_CLI: undefined,
    PORT: undefined,
  };
  if (vsix)
    run(process.execPath, [...flags, "--install-extension", vsix, "--force"], {
      env: environment,
      stdio: "pipe",
    });

  const serving = [
    "--bind-addr",
    "127.0.0.1:0",
    "--disable-telemetry",
    "--disable-update-check",
    "--disable-workspace-trust",
    "--disable-proxy",
    "--ignore-last-opened",
  ];
  // Its own process group, so that stopping it also stops its extension hosts.
  const server = spawn(process.execPath, [...flags, ...serving], {
    env: environment,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(server, "exit");
  let output = "";
  const url = await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => {
        const found = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(
          (output = (output + text).slice(-4000)),
        );
        if (found) resolve(found[1]);
      });
    }
    void exited.then(() => reject(new Error(`code-server did not start:\n${output}`)));
  });
  const kill = () =>
    server.exitCode === null && server.signalCode === null && process.kill(-server.pid, "SIGKILL");
  process.once("exit", kill);
  return {
    url,
    pid: server.pid,
    async stop() {
      kill();
      await exited;
    },
  };
}
