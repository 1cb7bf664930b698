// The dialogs that lead up to an export.
import * as vscode from "vscode";
import type { ExportFormat } from "../core/base/formats";
import { isS3, joinPath, nameOf, parentOf } from "../core/base/locations";
import type { ExportTarget } from "../core/base/query";
import { plural } from "../core/base/words";
import type { ParamsOf } from "../protocol/channel";
import type { HostApi } from "../protocol/methods";
import { countSelected } from "../protocol/selection";
import type { ExportRequest, Scope } from "../session/api";
import type { Panel } from "./panel";
import { completePath } from "./pickPath";
import { withoutIcons } from "./plainText";
import { pickItem, pickItems } from "./steps";

type Wish = ParamsOf<HostApi["export"]>;
type Choices = Omit<ExportTarget, "path" | "mode">;
type Kind = vscode.QuickPickItem & { format: ExportFormat; suffix: string };
type Extra = vscode.QuickPickItem & { set?: Partial<Choices>; partition?: string };

const ONE_FILE: Kind = {
  label: "Parquet file",
  description: "one file",
  format: "parquet",
  suffix: ".parquet",
};
const CLUSTER_KINDS: Kind[] = [
  {
    label: "Parquet folder",
    description: "part files, as Spark writes them",
    format: "parquet",
    suffix: "_parquet",
  },
  { label: "Delta table", format: "delta", suffix: "_delta" },
];
const LOCAL_KINDS: Kind[] = [
  ONE_FILE,
  ...CLUSTER_KINDS,
  {
    label: "Hugging Face dataset",
    description: "shards with a decoded image or audio column",
    format: "huggingface",
    suffix: "_hf",
  },
];
const IF_THERE: Record<string, Pick<ExportTarget, "mode" | "onlyNew">> = {
  Replace: { mode: "overwrite" },
  Append: { mode: "append" },
  "Append New Files": { mode: "append", onlyNew: true },
};

async function askScope(
  { flow, filtered, selection }: Wish,
  matching: number,
  all: number,
): Promise<Scope | undefined> {
  if (flow !== "choose") return flow === "parquet" ? "filtered" : flow;
  const items = [
    ...(filtered ? [{ label: "Filtered rows", count: matching, scope: "filtered" as const }] : []),
    { label: "All rows", count: all, scope: "all" as const },
    ...(selection.length
      ? [{ label: "Selected rows", count: countSelected(selection), scope: "selected" as const }]
      : []),
  ].map((item) => ({ ...item, description: plural(item.count, "row") }));
  return (items.length > 1 ? await pickItem(items, "Export: Which Rows") : items[0])?.scope;
}

async function askChoices(kind: Kind, partitionable: string[]): Promise<Choices | undefined> {
  const { format } = kind;
  const items: Extra[] = [
    ...(kind === ONE_FILE || format === "huggingface" ? [] : partitionable).map((name) => ({
      label: `Partition by ${withoutIcons(name)}`,
      partition: name,
    })),
    ...(format === "huggingface"
      ? [{ label: "Use each file's folder as its class label", set: { labelFromFolder: true } }]
      : []),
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
  return picked?.reduce((choices: Choices, { set }) => ({ ...choices, ...set }), {
    format,
    partitionBy: picked.flatMap(({ partition }) => partition ?? []),
  });
}

/** Beside the folder; or inside it, if it is a root with nothing beside it. */
function proposal(root: string, { suffix }: Kind): string {
  if (!root) return completePath(`export${suffix}`);
  if (!parentOf(root)) return joinPath(root, `export${suffix}`);
  return /\.parquet$/i.test(root)
    ? joinPath(parentOf(root)!, nameOf(root).replace(/\.parquet$/i, "_export") + suffix)
    : root + suffix;
}

async function askPath(
  proposed: string,
  useDialog: boolean,
  onCluster: boolean,
): Promise<string | undefined> {
  if (useDialog) {
    const uri = await vscode.window.showSaveDialog({
      title: "Export to Parquet",
      saveLabel: "Export",
      defaultUri: vscode.Uri.file(proposed),
      filters: { Parquet: ["parquet"] },
    });
    return uri && uri.fsPath + (/\.parquet$/i.test(uri.fsPath) ? "" : ".parquet");
  }
  const prompt = onCluster
    ? "A path that the cluster can write to"
    : "A local path, or s3://bucket/folder";
  const text = (
    await vscode.window.showInputBox({
      title: "Export: Destination",
      value: proposed,
      prompt,
      ignoreFocusOut: true,
    })
  )?.trim();
  return text && (onCluster ? text : completePath(text));
}

async function askMode(
  panel: Panel,
  path: string,
  onCluster: boolean,
): Promise<(typeof IF_THERE)[string] | undefined> {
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
  const { root, partitionable, filtered } = await panel.call("exportFacts", { view });
  const scope = await askScope(wish, filtered, panel.status.table!.rowCount);
  if (!(scope === "all" ? panel.status.table!.rowCount : filtered) && scope)
    throw new Error("There are no rows to export.");
  const kinds = onCluster ? CLUSTER_KINDS : LOCAL_KINDS;
  const quick = flow === "parquet";
  const kind = scope && (quick ? kinds[0] : await pickItem(kinds, "Export: Format"));
  const choices = kind && (quick ? { format: kind.format } : await askChoices(kind, partitionable));
  const path =
    choices && (await askPath(proposal(root, kind), kind === ONE_FILE && !isS3(root), onCluster));
  const mode = path && (await askMode(panel, path, onCluster));
  if (!mode) return undefined;
  return {
    view,
    selection,
    scope,
    target: { ...(scope === "clean" && { skipUnreadable: true }), ...choices, ...mode, path },
  };
}
