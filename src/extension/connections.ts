// The user's Spark clusters. Only an address without its secrets ever leaves secret storage.
import * as vscode from "vscode";
import { messageOf } from "../core/base/errors";
import { parseConnection, withoutSecrets } from "../core/spark/connect/connectionString";
import { pickItem } from "./chainedPicks";

const SAVED = "connections";

function secretKey(remote: string): string {
  return `spark-connect:${remote}`;
}

export async function withSecrets(
  context: vscode.ExtensionContext,
  remote: string,
): Promise<string> {
  return (await context.secrets.get(secretKey(remote))) ?? remote;
}

function complaintAbout(connection: string): string | undefined {
  try {
    parseConnection(connection);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function withToken(address: string, token: string): string {
  if (!token) return address;
  const start = address.replace(/\/?;?$/, "");
  // The first parameter follows a slash.
  const slash = address.includes(";") ? "" : "/";
  return `${start}${slash};token=${encodeURIComponent(token.trim())}`;
}

async function addConnection(
  context: vscode.ExtensionContext,
  saved: string[],
): Promise<string | undefined> {
  const common = { title: "Connect to Spark", ignoreFocusOut: true };
  const typed = await vscode.window.showInputBox({
    ...common,
    placeHolder: "sc://host:15002",
    prompt: "The cluster's Spark Connect address",
    validateInput: complaintAbout,
  });
  const address = typed?.trim();
  if (!address) return undefined;
  const token = parseConnection(address).token
    ? ""
    : await vscode.window.showInputBox({
        ...common,
        password: true,
        prompt: "Its token, if it needs one. It is kept in secret storage",
        validateInput: (text) => complaintAbout(withToken(address, text)),
      });
  if (token === undefined) return undefined;
  const connection = withToken(address, token);
  const remote = withoutSecrets(address);
  if (connection === remote) await context.secrets.delete(secretKey(remote));
  else await context.secrets.store(secretKey(remote), connection);
  await context.globalState.update(SAVED, [...new Set([remote, ...saved])]);
  return remote;
}

async function forgetConnection(context: vscode.ExtensionContext, saved: string[]): Promise<void> {
  const remote = await vscode.window.showQuickPick(saved, {
    title: "Forget a Cluster and Its Token",
  });
  if (!remote) return;
  await context.secrets.delete(secretKey(remote));
  await context.globalState.update(
    SAVED,
    saved.filter((each) => each !== remote),
  );
}

/** A `remote` of undefined is this machine. */
export async function pickConnection(
  context: vscode.ExtensionContext,
  offerLocal: boolean,
): Promise<{ remote: string | undefined } | undefined> {
  const saved = context.globalState.get<string[]>(SAVED, []);
  const add = { label: "$(add) Connect to a Spark cluster…" };
  const forget = { label: "$(trash) Forget a cluster…" };
  const items: (vscode.QuickPickItem & { remote?: string })[] = [
    ...(offerLocal ? [{ label: "$(vm) This machine", description: "no Spark needed" }] : []),
    ...saved.map((remote) => ({ label: `$(server) ${remote}`, remote })),
    add,
    ...(saved.length ? [forget] : []),
  ];
  const picked = await pickItem(items, "Where to Run the Query");
  if (picked === forget) {
    await forgetConnection(context, saved);
    return undefined;
  }
  if (picked !== add) return picked && { remote: picked.remote };
  const remote = await addConnection(context, saved);
  return remote ? { remote } : undefined;
}
