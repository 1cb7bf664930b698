import type * as vscode from "vscode";
import type { Status } from "../protocol/data";
import type { Notice } from "../protocol/methods";
import type { SessionProcess } from "./sessionProcess";

/** An open panel, as commands and dialogs see it. */
export interface Panel {
  id: number;
  view: vscode.WebviewPanel;
  readonly status: Status;
  call: SessionProcess["call"];
  notify(notice: Notice): void;
  stop(): void;
}
