// What Check Files needs from VS Code: a setting, and the dialog that saves its findings.
import * as vscode from "vscode";
import { isS3, nameOf, parentOf } from "../core/base/locations";
import type { Handlers } from "../protocol/channel";
import type { HostApi } from "../protocol/methods";
import type { Panel } from "./panel";
import { completePath } from "./pickPath";
import { findsNearDuplicates } from "./settings";

const SUFFIX = "_findings.csv";

/** Beside the folder, so that it does not become one of the rows. */
function proposal(root: string): string {
  const hasNeighbours = root && !isS3(root) && parentOf(root);
  return hasNeighbours ? root + SUFFIX : completePath(nameOf(root) + SUFFIX);
}

export function checkActions(
  panel: Panel,
): Handlers<Pick<HostApi, "checkFiles" | "askToSaveFindings">> {
  return {
    checkFiles: () => panel.call("check", { near: findsNearDuplicates(panel.status.source) }),
    async askToSaveFindings({ view }) {
      if (!panel.status.findings) throw new Error("There are no findings. Run Check Files first.");
      const { root } = await panel.call("exportFacts", { view });
      const uri = await vscode.window.showSaveDialog({
        title: "Save Findings",
        defaultUri: vscode.Uri.file(proposal(root)),
        filters: { CSV: ["csv"] },
      });
      if (uri) await panel.call("saveFindings", { path: uri.fsPath });
    },
  };
}
