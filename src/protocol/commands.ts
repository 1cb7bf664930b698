/** VS Code commands that act on a panel. Each is `binaryFile.` and its name. */
export const PANEL_COMMANDS = [
  "refresh",
  "exportParquet",
  "export",
  "check",
  "copyCode",
  "changeLabels",
  "addFacts",
  "removeFacts",
  "openRows",
  "revealRow",
  "copyPaths",
  "copyRows",
  "exportSelection",
  "fitColumn",
  "pinColumn",
  "unpinColumn",
  "hideColumn",
  "moveColumnLeft",
  "moveColumnRight",
  "chooseColumns",
] as const;
export type PanelCommand = (typeof PANEL_COMMANDS)[number];
