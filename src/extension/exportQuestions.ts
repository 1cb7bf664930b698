// The dialogs that lead up to an export.
import * as vscode from "vscode";
import { archiveStem, archiveTypeOf, splitMemberPath } from "../core/base/archivePaths";
import { EXPORT_FACTS, EXPORT_FORMATS, type ExportFormat } from "../core/base/formats";
import { isS3, joinPath, nameOf, parentOf } from "../core/base/locations";
import type { ExportTarget } from "../core/base/query";
import { formatCount, plural } from "../core/base/words";
import type { ParamsOf } from "../protocol/channel";
import type { HostApi } from "../protocol/methods";
import { countSelected } from "../protocol/selection";
import type { ExportRequest, Scope } from "../session/api";
import { pickItem, pickItems } from "./chainedPicks";
import type { Panel } from "./panel";
import { completePath } from "./pickPath";
import { withoutIcons } from "./plainText";

/** What the page asked for. */
type Wish = ParamsOf<HostApi["export"]>;
type Choices = Omit<ExportTarget, "path" | "mode">;
type Mode = Pick<ExportTarget, "mode" | "onlyNew">;
/** `suffix` ends the name that is proposed. */
type Kind = vscode.QuickPickItem & { format: ExportFormat; suffix: string };
type Columns = Record<"partitionable" | "classColumns", string[]>;
type Extra = vscode.QuickPickItem & { set?: Partial<Choices>; partition?: string };

const PARQUET_NAME = /\.parquet$/i;
const ONE_FILE: Kind = {
  label: "Parquet file",
  description: "one file",
  format: "parquet",
  suffix: ".parquet",
};
const SHORT_NAMES: Partial<Record<ExportFormat, string>> = { huggingface: "hf" };
const IF_THERE: Record<string, Mode> = {
  Replace: { mode: "overwrite" },
  Append: { mode: "append" },
  "Append New Files": { mode: "append", onlyNew: true },
};

function folderKind(format: ExportFormat): Kind {
  const { title, description } = EXPORT_FACTS[format];
  return { label: title, description, format, suffix: `_${SHORT_NAMES[format] ?? format}` };
}

/** The first is what Export to Parquet takes without asking. */
function kindsFor(onCluster: boolean): Kind[] {
  if (!onCluster) return [ONE_FILE, ...EXPORT_FORMATS.map(folderKind)];
  return EXPORT_FORMATS.filter((format) => EXPORT_FACTS[format].onCluster).map(folderKind);
}

function scopeItem(
  scope: Scope,
  label: string,
  rows: number,
): vscode.QuickPickItem & { scope: Scope } {
  return { scope, label, description: plural(rows, "row") };
}

async function askScope(
  { flow, filtered, selection }: Wish,
  matching: number,
  all: number,
): Promise<Scope | undefined> {
  if (flow === "parquet") return "filtered";
  if (flow !== "choose") return flow;
  const items = [scopeItem("all", "All rows", all)];
  if (filtered) items.unshift(scopeItem("filtered", "Filtered rows", matching));
  if (selection.length)
    items.push(scopeItem("selected", "Selected rows", countSelected(selection)));
  if (items.length === 1) return "all";
  const picked = await pickItem(items, "Export: Which Rows");
  return picked?.scope;
}

const RELATIVE_PATHS: Extra = {
  label: "Write relative paths",
  description: "keeps this machine's folders out of the export",
  set: { relativePaths: true },
};

/** A dataset is made to be shared, so it starts with relative paths. */
function datasetExtras({ partitionable, classColumns }: Columns): Extra[] {
  const hasLabel = partitionable.includes("label");
  return [
    { ...RELATIVE_PATHS, picked: true },
    ...classColumns.map((name) => ({
      label: `Use the column ${withoutIcons(name)} as class labels`,
      set: { classColumn: name },
    })),
    {
      label: "Use each file's folder as its class label",
      description: hasLabel ? "besides the column label, which is exported anyway" : undefined,
      set: { labelFromFolder: true },
    },
  ];
}

async function askChoices(
  kind: Kind,
  columns: Columns,
  onCluster: boolean,
): Promise<Choices | undefined> {
  const { format } = kind;
  const { partitioned, classLabels } = EXPORT_FACTS[format];
  const canPartition = partitioned && kind !== ONE_FILE;
  const items: Extra[] = [
    ...(canPartition ? columns.partitionable : []).map((name) => ({
      label: `Partition by ${withoutIcons(name)}`,
      partition: name,
    })),
    ...(classLabels ? datasetExtras(columns) : []),
    ...(classLabels || onCluster ? [] : [RELATIVE_PATHS]),
    {
      label: "Compress with snappy",
      description: "images and audio hardly shrink",
      set: { compression: "snappy" },
    },
    { label: "Compress with gzip", set: { compression: "gzip" } },
    { label: "Skip files that cannot be read", set: { skipUnreadable: true } },
  ];
  const picked = await pickItems(items, {
    title: "Export: Options",
    placeholder: "Tick any, or none, and press Enter",
    canSelectMany: true,
  });
  if (!picked) return undefined;
  const choices: Choices = {
    format,
    partitionBy: picked.flatMap(({ partition }) => partition ?? []),
  };
  for (const { set } of picked) Object.assign(choices, set);
  if (picked.filter(({ set }) => set?.classColumn).length > 1)
    throw new Error("Tick only one column as class labels.");
  return choices;
}

/** Beside the folder or the archive; or inside it, if it is a root with nothing beside it. */
function proposal(root: string, { suffix }: Kind): string {
  if (!root) return completePath(`export${suffix}`);
  const archive = splitMemberPath(root)?.archive ?? root;
  if (archiveTypeOf(archive)) return archiveStem(archive) + suffix;
  const parent = parentOf(root);
  if (!parent) return joinPath(root, `export${suffix}`);
  if (!PARQUET_NAME.test(root)) return root + suffix;
  return joinPath(parent, nameOf(root).replace(PARQUET_NAME, "_export") + suffix);
}

async function askFile(proposed: string, title: string): Promise<string | undefined> {
  const uri = await vscode.window.showSaveDialog({
    title,
    saveLabel: "Export",
    defaultUri: vscode.Uri.file(proposed),
    filters: { Parquet: ["parquet"] },
  });
  if (!uri) return undefined;
  return PARQUET_NAME.test(uri.fsPath) ? uri.fsPath : `${uri.fsPath}.parquet`;
}

/** Says how many rows go, since a filter is easy to forget. */
function rowsInTitle({ selection }: Wish, scope: Scope, matching: number, all: number): string {
  if (scope === "clean") return "the rows without problems";
  const count = { all, filtered: matching, selected: countSelected(selection) }[scope];
  return count === all ? plural(all, "row") : `${formatCount(count)} of ${plural(all, "row")}`;
}

async function askPath(
  root: string,
  kind: Kind,
  onCluster: boolean,
  rows: string,
): Promise<string | undefined> {
  const proposed = proposal(root, kind);
  if (kind === ONE_FILE && !isS3(root)) return askFile(proposed, `Export ${rows} to Parquet`);
  const typed = await vscode.window.showInputBox({
    title: "Export: Destination",
    value: proposed,
    prompt: onCluster
      ? "A path that the cluster can write to"
      : "A local path, or s3://bucket/folder",
    ignoreFocusOut: true,
  });
  const text = typed?.trim();
  if (!text) return undefined;
  return onCluster ? text : completePath(text);
}

async function askMode(panel: Panel, path: string, onCluster: boolean): Promise<Mode | undefined> {
  if (onCluster) {
    const items = [
      { label: "Stop with an error", mode: "error" },
      { label: "Append to it", mode: "append" },
      { label: "Replace it", mode: "overwrite" },
    ] as const;
    const picked = await pickItem(items, "Export: If the Destination Exists");
    return picked && { mode: picked.mode };
  }
  if (!(await panel.call("exists", { path }))) return { mode: "error" };
  const detail =
    "Replace it, append the rows to it, or append only the files that it does not hold yet?";
  const answer = await vscode.window.showWarningMessage(
    `${path} already exists.`,
    { modal: true, detail },
    ...Object.keys(IF_THERE),
  );
  return answer === undefined ? undefined : IF_THERE[answer];
}

/** Undefined if the user backs out at any step. */
export async function askExport(panel: Panel, wish: Wish): Promise<ExportRequest | undefined> {
  const { view, selection, flow } = wish;
  const onCluster = panel.status.source.remote !== undefined;
  const { root, filtered, ...columns } = await panel.call("exportFacts", { view });
  const all = panel.status.table!.rowCount;
  const scope = await askScope(wish, filtered, all);
  if (!scope) return undefined;
  const rowCount = scope === "all" ? all : filtered;
  if (!rowCount) throw new Error("There are no rows to export.");

  const kinds = kindsFor(onCluster);
  const quick = flow === "parquet";
  const kind = quick ? kinds[0] : await pickItem(kinds, "Export: Format");
  if (!kind) return undefined;
  const choices = quick ? { format: kind.format } : await askChoices(kind, columns, onCluster);
  if (!choices) return undefined;
  const path = await askPath(root, kind, onCluster, rowsInTitle(wish, scope, filtered, all));
  if (!path) return undefined;
  const mode = await askMode(panel, path, onCluster);
  if (!mode) return undefined;

  const target: ExportTarget = { ...choices, ...mode, path };
  if (scope === "clean") target.skipUnreadable = true;
  return { view, selection, scope, target };
}
