import * as vscode from "vscode";
import { withOptions } from "../core/base/query";
import { knownOptionName } from "../core/scan/options";
import type { PanelSource, Reading } from "../protocol/state";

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

export function thumbnailCacheBytes(): number {
  const setting = vscode.workspace.getConfiguration("binaryFile").get("thumbnailCacheSize");
  const megabytes = Math.max(0, Number(setting) || 0);
  return megabytes * 1e6;
}

/** The AWS SDK's own variables, so that the rest of its chain works as usual. */
export function s3Environment(): Record<string, string> {
  const settings = vscode.workspace.getConfiguration("binaryFile.s3");
  const profile = settings.get<string>("profile")?.trim();
  const endpoint = settings.get<string>("endpoint")?.trim();
  return {
    ...(profile && { AWS_PROFILE: profile }),
    ...(endpoint && { AWS_ENDPOINT_URL_S3: endpoint }),
  };
}
