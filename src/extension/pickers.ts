// Small choices that a panel leaves to VS Code's own quick picks.
import * as vscode from "vscode";
import { messageOf } from "../core/base/errors";
import { optionValue, withOptions } from "../core/base/query";
import { ARCHIVE_READER, OPTION_NAMES, resolveOptions } from "../core/scan/options";
import type { Reading } from "../protocol/state";
import { pickItem } from "./chainedPicks";
import { withoutIcons, withoutLinks } from "./plainText";

export async function pickColumns(
  columns: { id: string; title: string; shown: boolean }[],
): Promise<string[] | undefined> {
  const items = columns.map(({ id, title, shown }) => ({
    id,
    label: withoutIcons(title),
    picked: shown,
  }));
  const picked = await vscode.window.showQuickPick(items, {
    title: "Columns to Show",
    canPickMany: true,
  });
  return picked?.length ? picked.map(({ id }) => id) : undefined;
}

/** The options with one of them set, or removed. */
export async function pickOption(
  options: Reading["options"],
): Promise<Reading["options"] | undefined> {
  const items = OPTION_NAMES.filter(
    (name) => name === ARCHIVE_READER || !name.startsWith("spark.sql.files."),
  ).map((label) => ({ label, description: withoutIcons(optionValue(options, label) ?? "") }));
  const picked = await pickItem(items, "Set a Reader Option");
  if (!picked) return undefined;
  const name = picked.label;
  const changed = (value: string): Reading["options"] =>
    withOptions(options, { [name]: value || null });
  const value = await vscode.window.showInputBox({
    title: name,
    value: optionValue(options, name),
    prompt: "The value, as in Spark. Leave it empty to remove the option",
    validateInput(text) {
      try {
        resolveOptions(changed(text));
        return undefined;
      } catch (error) {
        return withoutLinks(messageOf(error));
      }
    },
  });
  return value === undefined ? undefined : changed(value);
}
