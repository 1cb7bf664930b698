import * as vscode from "vscode";
import { messageOf } from "../core/base/errors";
import { toLocation } from "../core/base/locations";
import { withOptions } from "../core/base/query";
import { knownOptionName } from "../core/scan/options";
import type { PanelSource, Reading } from "../protocol/state";
import { systemCertificates, writeExtraCertificates } from "./certificates";
import { readEntry, withEntry, type DatasetEntries, type Place } from "./datasetSetting";
import { proxyVariables, type ProxySettings } from "./network";
import { withoutLinks } from "./plainText";

function settingsFor({ paths: [path] }: PanelSource): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration(
    "binaryFile",
    /^\w\w+:/.test(path) ? undefined : vscode.Uri.file(path),
  );
}

export function defaultOptions(source: PanelSource): Reading["options"] {
  const settings = settingsFor(source);
  // Any other name could tell a cluster to send its credentials elsewhere.
  const others = Object.entries(settings.get<object>("options") ?? {}).filter(([name]) =>
    knownOptionName(name),
  );
  const named = ["pathGlobFilter", "recursiveFileLookup", "mimeType"]
    .map((name) => [name, settings.get(name)])
    .filter(([, value]) => value);
  const asText = (pairs: unknown[][]): Reading["options"] =>
    Object.fromEntries(pairs.map(([name, value]) => [name as string, String(value)]));
  return withOptions(asText(others), asText(named));
}

export function adjustsOptions(source: PanelSource): boolean {
  return settingsFor(source).get("adjustOptions", true);
}

/** Undefined unless the source is one local path in a workspace folder. */
function placeOf({ paths }: PanelSource): Place | undefined {
  if (paths.length > 1 || /^\w\w+:/.test(paths[0])) return undefined;
  const uri = vscode.Uri.file(paths[0]);
  const workspace = vscode.workspace.getWorkspaceFolder(uri)?.uri;
  return workspace && { folder: toLocation(uri.fsPath), workspace: toLocation(workspace.fsPath) };
}

/** What `binaryFile.datasets` holds for the source. An entry that is not valid gets a warning. */
export function savedReading(source: PanelSource): Reading | undefined {
  const place = placeOf(source);
  const entries = settingsFor(source).get<DatasetEntries | null>("datasets") ?? {};
  try {
    return place && readEntry(entries, place, defaultOptions(source));
  } catch (error) {
    const warning = `The setting binaryFile.datasets was not used for ${source.paths[0]}: ${messageOf(error)}.`;
    void vscode.window.showWarningMessage(withoutLinks(warning));
    return undefined;
  }
}

export async function saveReading(source: PanelSource, reading: Reading): Promise<void> {
  const place = placeOf(source);
  if (!place) throw new Error("Only the choices for one folder of the workspace can be saved.");
  const settings = settingsFor(source);
  const entries = settings.inspect<DatasetEntries>("datasets")?.workspaceFolderValue ?? {};
  const target = vscode.ConfigurationTarget.WorkspaceFolder;
  await settings.update("datasets", withEntry(entries, place, reading), target);
}

export function findsNearDuplicates(source: PanelSource): boolean {
  return settingsFor(source).get("nearDuplicates", true);
}

export function cacheBytes(name: "thumbnailCacheSize" | "checkCacheSize"): number {
  const setting = vscode.workspace.getConfiguration("binaryFile").get(name);
  const megabytes = Math.max(0, Number(setting) || 0);
  return megabytes * 1e6;
}

/** The AWS SDK's own variables, so that the rest of its chain works as usual. */
function s3Environment(): Record<string, string> {
  const settings = vscode.workspace.getConfiguration("binaryFile.s3");
  const profile = settings.get<string>("profile")?.trim();
  const endpoint = settings.get<string>("endpoint")?.trim();
  const style = settings.get<string>("addressingStyle", "auto");
  return {
    ...(style !== "auto" && { AWS_S3_ADDRESSING_STYLE: style }),
    ...(profile && { AWS_PROFILE: profile }),
    ...(endpoint && { AWS_ENDPOINT_URL_S3: endpoint }),
  };
}

let certificatesFile: Promise<string | undefined> | undefined;

/** What the settings add to the environment of a panel's process. */
export async function networkEnvironment(
  { globalStorageUri }: vscode.ExtensionContext,
  log: vscode.LogOutputChannel,
): Promise<NodeJS.ProcessEnv> {
  const http = vscode.workspace.getConfiguration("http");
  const variables = { ...s3Environment(), ...proxyVariables(http as ProxySettings, process.env) };
  if (!http.get("systemCertificates", true)) return variables;
  const folder = vscode.Uri.joinPath(globalStorageUri, "certificates").fsPath;
  certificatesFile ??= systemCertificates(vscode.env.appRoot)
    .then((found) => writeExtraCertificates(folder, found, process.env.NODE_EXTRA_CA_CERTS))
    .catch((error: unknown) => {
      log.warn(`The system's certificates were not handed on: ${messageOf(error)}`);
      return undefined;
    });
  const file = await certificatesFile;
  return { ...variables, ...(file && { NODE_EXTRA_CA_CERTS: file }) };
}
