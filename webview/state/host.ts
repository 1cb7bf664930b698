// The page's one line to the extension host.
import { createCaller, type Answer } from "../../src/protocol/channel";
import type { HostApi, Notice, SessionApi } from "../../src/protocol/methods";
import { withoutSecretOptions } from "../../src/protocol/shared";
import type { PanelState } from "../../src/protocol/state";

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): unknown;
  setState(state: unknown): void;
};

export type Api = HostApi & SessionApi;

const vscode = acquireVsCodeApi();
const caller = createCaller<Api>((question) => vscode.postMessage(question));
const listeners = new Set<(notice: Notice) => void>();

window.addEventListener("message", ({ data }: MessageEvent<Answer | Notice>) => {
  if (data.kind === "reply" || data.kind === "failure") caller.receive(data);
  else for (const listener of listeners) listener(data);
});

export const { call } = caller;

export function onNotice(listener: (notice: Notice) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function savedState(): unknown {
  return vscode.getState();
}

export function saveState(state: PanelState): void {
  vscode.setState({
    ...state,
    reading: { ...state.reading, options: withoutSecretOptions(state.reading.options) },
  });
}
