// The user's Spark clusters. Only an address without its secrets ever leaves secret storage.
import * as vscode from "vscode";
import { messageOf } from "../core/base/errors";
import { parseConnection, withoutSecrets } from "../core/spark/connect/connectionString";
import { pickItem } from "./steps";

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
    return void parseConnection(connection);
  } catch (error) {
    return messageOf(error);
  }
}

async function addConnection(
  context: vscode.ExtensionContext,
  saved: string[],
): Promise<string | undefined> {
  const common = { title: "Connect to Spark", ignoreFocusOut: true };
  const address = (
    await vscode.window.showInputBox({
      ...common,
      placeHolder: "sc://host:15002",
      prompt: "The cluster's Spark Connect address",
      validateInput: complaintAbout,
    })
  )?.trim();
  if (!address) return undefined;
  const withToken = (token: string): string =>
    token
      ? `${address.replace(/\/?;?$/, "")}${address.includes(";") ? "" : "/"};token=${encodeURIComponent(token.trim())}`
      : address;
  const token = parseConnection(address).token
    ? ""
    : await vscode.window.showInputBox({
        ...common,
        password: true,
        prompt: "Its token, if it needs one. It is kept in secret storage",
        validateInput: (text) => complaintAbout(withToken(text)),
      });
  if (token === undefined) return undefined;
  const remote = withoutSecrets(address);
  if (withToken(token) === remote) await context.secrets.delete(secretKey(remote));
  else await context.secrets.store(secretKey(remote), withToken(token));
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
  const [add, forget] = [
    { label: "$(add) Connect to a Spark cluster…" },
    { label: "$(trash) Forget a cluster…" },
  ];
  const items: (vscode.QuickPickItem & { remote?: string })[] = [
    ...(offerLocal ? [{ label: "$(vm) This machine", description: "no Spark needed" }] : []),
    ...saved.map((remote) => ({ label: `$(server) ${remote}`, remote })),
    add,
    ...(saved.length ? [forget] : []),
  ];
  const picked = await pickItem(items, "Where to Run the Query");
  if (picked === forget) return void (await forgetConnection(context, saved));
  if (picked !== add) return picked && { remote: picked.remote };
  const remote = await addConnection(context, saved);
  return remote ? { remote } : undefined;
}
