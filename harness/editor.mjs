// A real VS Code in a browser, for machines that have no desktop one.
import fs from "node:fs";
import path from "node:path";
import { startServer } from "./servers.mjs";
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
  const ready = /listening on (http:\/\/127\.0\.0\.1:\d+)\//;
  const { found, ...server } = await startServer(process.execPath, [...flags, ...serving], ready, {
    env: environment,
  });
  return { ...server, url: found };
}

/** `paths` stand for the desktop's flags, such as extensionDevelopmentPath. */
export function workbenchUrl({ url }, folder, paths) {
  const remote = ([flag, file]) => [flag, `vscode-remote://${new URL(url).host}${file}`];
  const payload = paths && { payload: JSON.stringify(Object.entries(paths).map(remote)) };
  return `${url}/?${new URLSearchParams({ folder, ...payload }).toString().replaceAll("+", "%20")}`;
}
