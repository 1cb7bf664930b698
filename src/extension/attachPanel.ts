// The host's side of one panel: it checks what the page asks, and passes it on or answers it.
import { isDeepStrictEqual } from "node:util";
import * as v from "valibot";
import * as vscode from "vscode";
import { messageOf } from "../core/base/errors";
import { nameOf } from "../core/base/locations";
import { createAnswerer, type Answer, type Answerer, type Handlers } from "../protocol/channel";
import type { Status } from "../protocol/data";
import {
  checkRequest,
  QUESTION,
  SESSION_REQUESTS,
  type HostApi,
  type Notice,
} from "../protocol/methods";
import { restoreState, type PanelSource, type PanelState, type Reading } from "../protocol/state";
import type { SessionSettings } from "../session/api";
import { checkActions } from "./checkActions";
import { pickConnection, withSecrets } from "./connections";
import { datasetActions } from "./datasetActions";
import type { Environment } from "./environment";
import { exportActions } from "./exportActions";
import { createOfferedLabels } from "./offeredLabels";
import { showPage } from "./page";
import type { Panel } from "./panel";
import { pickColumns, pickOption } from "./pickers";
import { rowActions } from "./rowActions";
import { startSessionProcess, type SessionProcess } from "./sessionProcess";
import { adjustsOptions, cacheBytes, networkEnvironment, savedReading } from "./settings";

let lastId = 0;

function titleOf({ paths }: PanelSource): string {
  const name = nameOf(paths[0].replaceAll("\\", "/").replace(/\/+$/, "")) || paths[0];
  return paths.length > 1 ? `${name} and ${paths.length - 1} more` : name;
}

function cacheSettings({
  globalStorageUri,
  extension,
}: vscode.ExtensionContext): Pick<SessionSettings, "cache" | "checkCache"> {
  const folderOf = (name: string): string => vscode.Uri.joinPath(globalStorageUri, name).fsPath;
  const { version } = extension.packageJSON as { version: string };
  return {
    cache: { folder: folderOf("thumbnails"), bytes: cacheBytes("thumbnailCacheSize") },
    checkCache: {
      folder: folderOf("checks"),
      bytes: cacheBytes("checkCacheSize"),
      release: version,
    },
  };
}

type Beginning = Pick<SessionSettings, "reading" | "note" | "detectFormat" | "adjustOptions">;

function asGiven(reading: Reading): Beginning {
  return { reading, detectFormat: false, adjustOptions: false };
}

/** A folder's own setting stands in place of guessing. */
function beginningOf({ source, reading, undecided }: PanelState): Beginning {
  if (!undecided) return asGiven(reading);
  const saved = savedReading(source);
  if (saved) return { ...asGiven(saved), note: "Read as the workspace settings say." };
  return { reading, detectFormat: true, adjustOptions: adjustsOptions(source) };
}

/** The choices that the page leaves to VS Code's dialogs. `restart` gives the panel a new process. */
function choiceHandlers(
  context: vscode.ExtensionContext,
  panel: Panel,
  restart: (source: PanelSource) => Promise<void>,
): Handlers<Pick<HostApi, "chooseColumns" | "chooseOption" | "chooseConnection">> {
  return {
    chooseColumns: ({ columns }) => pickColumns(columns),
    async chooseOption() {
      const options = await pickOption(panel.status.reading.options);
      if (!options) return;
      await panel.call("read", { reading: { ...panel.status.reading, options }, refresh: false });
    },
    async chooseConnection() {
      const choice = await pickConnection(context, true);
      if (!choice) return;
      if (panel.status.task)
        throw new Error("A job is running in this panel. Wait for it, or cancel it.");
      await restart({ ...panel.status.source, ...choice });
    },
  };
}

function listenToPage(webview: vscode.Webview, answerer: Answerer, log: Environment["log"]): void {
  webview.onDidReceiveMessage((message: unknown) => {
    if (!v.is(QUESTION, message)) return log.warn("A malformed message from a panel was ignored.");
    // The page has loaded anew, and waits for none of its earlier answers.
    if (message.kind === "call" && message.method === "start") answerer.cancelAll();
    void answerer.receive(message);
  });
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
  let started: { beginning: Beginning; network: NodeJS.ProcessEnv };
  let closed = false;
  const offered = createOfferedLabels();

  function post(message: Notice | Answer): void {
    if (!closed) void view.webview.postMessage(message);
  }

  function onStatus(next: Status): void {
    if (next.failure && next.failure.message !== status?.failure?.message)
      log.error(`${titleOf(next.source)}: ${next.failure.message}`);
    status = next;
    offered.offer(status.reading.dataset?.labels);
    post({ kind: "status", status });
  }

  async function start(source: PanelSource, beginning: Beginning): Promise<void> {
    const connection = source.remote && (await withSecrets(context, source.remote));
    const network = await networkEnvironment(context, log);
    void session?.stop();
    if (closed) return;
    started = { beginning, network };
    const { facts } = status ?? initial;
    onStatus({ source, facts, reading: beginning.reading, phase: "listing", found: 0 });
    const settings = { ...beginning, source, facts, connection, ...cacheSettings(context) };
    session = startSessionProcess(settings, network, onStatus);
  }

  /** A process keeps the environment that it began with, so changed settings need another. */
  async function refresh(params: { reading: Reading }, signal: AbortSignal): Promise<unknown> {
    const isCurrent = isDeepStrictEqual(started.network, await networkEnvironment(context, log));
    if (isCurrent || status.task) return panel.call("read", params as never, signal);
    const beginning = status.table ? asGiven(params.reading) : started.beginning;
    return start(status.source, { ...beginning, reading: params.reading });
  }

  const panel: Panel = {
    id: ++lastId,
    view,
    get status() {
      return status;
    },
    call: (method, params, signal) => session!.call(method, params, signal),
    notify: post,
    stop() {
      void session?.stop();
    },
  };

  const handlers: Handlers<HostApi> = {
    ...rowActions(environment, panel),
    ...checkActions(panel),
    ...exportActions(environment, panel),
    ...datasetActions(panel, offered),
    ...choiceHandlers(context, panel, (source) => start(source, asGiven(status.reading))),
    start: ({ saved }) => ({ panel: panel.id, state: restoreState(saved) ?? initial, status }),
    showLog: () => log.show(),
  };

  function handle(method: string, given: unknown, signal: AbortSignal): unknown {
    const params = checkRequest(method, given) as never;
    const { reading } = params as { reading?: Reading };
    if (reading) offered.check(reading);
    if (method === "read" && session!.lost) return start(status.source, asGiven(reading!));
    if (method === "read" && (params as { refresh: boolean }).refresh)
      return refresh(params, signal);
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
  await start(initial.source, beginningOf(initial));
  if (closed) return panel;
  listenToPage(view.webview, answerer, log);
  showPage(view.webview, context.extensionUri);
  return panel;
}
