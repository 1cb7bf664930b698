import type * as vscode from "vscode";
import type { PanelSource, Reading } from "../protocol/state";
import type { MemberFiles } from "./memberFiles";

/** What every part of the extension may use. */
export interface Environment {
  context: vscode.ExtensionContext;
  log: vscode.LogOutputChannel;
  members: MemberFiles;
  /** Without a reading, the settings give the options and the files give the format. */
  openPanel(source: PanelSource, reading?: Reading): Promise<void>;
}
