// The host's side of one panel: it checks what the page asks, and passes it on or answers it.
import * as v from "valibot";
import * as vscode from "vscode";
import { messageOf } from "../core/base/errors";
import { nameOf } from "../core/base/locations";
import { createAnswerer, type Answer, type Handlers } from "../protocol/channel";
import type { Status } from "../protocol/data";
import {
  checkRequest,
  QUESTION,
  SESSION_REQUESTS,
  type HostApi,
  type Notice,
} from "../protocol/methods";
import { restoreState, type PanelSource, type PanelState, type Reading } from "../protocol/state";
import { pickConnection, withSecrets } from "./connections";
import type { Environment } from "./environment";
import { exportActions } from "./exportActions";
import { showPage } from "./page";
import { pickColumns, pickOption } from "./pickers";
import { rowActions } from "./rowActions";
import { startSessionProcess, type SessionProcess } from "./sessionProcess";
import { adjustsOptions, thumbnailCacheBytes } from "./settings";

export interface Panel {
  id: number;
  view: vscode.WebviewPanel;
  readonly status: Status;
  call: SessionProcess["call"];
  notify(notice: Notice): void;
  stop(): void;
}

let lastId = 0;

function titleOf({ paths }: PanelSource): string {
  const name = nameOf(paths[0].replaceAll("\\", "/").replace(/\/+$/, "")) || paths[0];
  return paths.length > 1 ? `${name} and ${paths.length - 1} more` : name;
}

/** New and restored panels alike. The listing starts now, while the page is still loading. */
export async function attachPanel(
  environment: Environment,
  view: vscode.WebviewPanel,
  initial: PanelState,
  onClosed: () => void,
): Promise<Panel> {
  const { context, log } = environment;
  let status: Status;
  let session: SessionProcess | undefined;
  let closed = false;
  const post = (message: Notice | Answer): void =>
    void (closed || view.webview.postMessage(message));

  function onStatus(next: Status): void {
    if (next.failure && next.failure.message !== status?.failure?.message)
      log.error(`${titleOf(next.source)}: ${next.failure.message}`);
    post({ kind: "status", status: (status = next) });
  }

  async function start(source: PanelSource, reading: Reading, undecided: boolean): Promise<void> {
    const connection = source.remote && (await withSecrets(context, source.remote));
    void session?.stop();
    if (closed) return;
    onStatus({ source, reading, phase: "listing", found: 0 });
    const cache = {
      folder: vscode.Uri.joinPath(context.globalStorageUri, "thumbnails").fsPath,
      bytes: thumbnailCacheBytes(),
    };
    session = startSessionProcess(
      {
        source,
        connection,
        reading,
        cache,
        detectFormat: undecided,
        adjustOptions: undecided && adjustsOptions(source),
      },
      onStatus,
    );
  }

  const panel: Panel = {
    id: ++lastId,
    view,
    get status() {
      return status;
    },
    call: (method, params, signal) => session!.call(method, params, signal),
    notify: post,
    stop: () => void session?.stop(),
  };

  const handlers: Handlers<HostApi> = {
    ...rowActions(panel),
    ...exportActions(environment, panel),
    start: ({ saved }) => ({ panel: panel.id, state: restoreState(saved) ?? initial, status }),
    chooseColumns: ({ columns }) => pickColumns(columns),
    async chooseOption() {
      const options = await pickOption(status.reading.options);
      if (options)
        await panel.call("read", { reading: { ...status.reading, options }, refresh: false });
    },
    async chooseConnection() {
      const choice = await pickConnection(context, true);
      if (choice && status.task)
        throw new Error("A job is running in this panel. Wait for it, or cancel it.");
      if (choice) await start({ ...status.source, ...choice }, status.reading, false);
    },
    showLog: () => log.show(),
  };

  function handle(method: string, given: unknown, signal: AbortSignal): unknown {
    const params = checkRequest(method, given) as never;
    if (method === "read" && session!.lost)
      return start(status.source, (params as { reading: Reading }).reading, false);
    return method in SESSION_REQUESTS
      ? panel.call(method as keyof typeof SESSION_REQUESTS, params, signal)
      : handlers[method as keyof HostApi](params, signal);
  }

  const answerer = createAnswerer(post, handle, (error) => {
    log.warn(messageOf(error));
    return messageOf(error);
  });
  view.onDidDispose(() => {
    closed = true;
    answerer.cancelAll();
    panel.stop();
    onClosed();
  });
  view.title = titleOf(initial.source);
  view.iconPath = vscode.Uri.joinPath(context.extensionUri, "media", "icon.png");
  log.info(`Opening ${initial.source.paths.join(", ")}`);
  await start(initial.source, initial.reading, initial.undecided);
  if (closed) return panel;
  view.webview.onDidReceiveMessage((message: unknown) => {
    if (!v.is(QUESTION, message)) return log.warn("A malformed message from a panel was ignored.");
    // The page has loaded anew, and waits for none of its earlier answers.
    if (message.kind === "call" && message.method === "start") answerer.cancelAll();
    void answerer.receive(message);
  });
  showPage(view.webview, context.extensionUri);
  return panel;
}
