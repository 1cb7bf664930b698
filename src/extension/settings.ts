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
  return (
    Math.max(
      0,
      Number(vscode.workspace.getConfiguration("binaryFile").get("thumbnailCacheSize")) || 0,
    ) * 1e6
  );
}

/** The AWS SDK's own variables, so that the rest of its chain works as usual. */
export function s3Environment(): Record<string, string> {
  const settings = vscode.workspace.getConfiguration("binaryFile.s3");
  const [profile, endpoint] = ["profile", "endpoint"].map((name) =>
    settings.get<string>(name)?.trim(),
  );
  return {
    ...(profile && { AWS_PROFILE: profile }),
    ...(endpoint && { AWS_ENDPOINT_URL_S3: endpoint }),
  };
}
