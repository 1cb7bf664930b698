// Checks each of the editor's choices by itself, so that one error neither hides another nor stops the example.
import { BinaryFileError } from "../../core/base/errors";
import { tidyChoices, type DatasetChoices } from "../../core/base/query";
import { parseChoices, type ParsedChoices } from "../../core/dataset/choices";
import { columnsIn, folderColumns } from "../../core/dataset/patterns";
import { sameName } from "../../core/table/types";
import type { Reading } from "../../protocol/state";
import type { ChoicePart, Trial } from "../../protocol/trial";

const PARTS: ChoicePart[] = ["layout", "nameLayout", "labels", "sidecar", "leaveOut"];

/** `sound` lacks the choices that have an error. */
export function checkChoices(reading: Reading): { sound: DatasetChoices; errors: Trial["errors"] } {
  const sound = { ...tidyChoices(reading.dataset) };
  const errors: Trial["errors"] = {};
  for (const part of PARTS) {
    try {
      parseChoices({ ...reading, dataset: { [part]: sound[part] } });
    } catch (error) {
      if (!(error instanceof BinaryFileError)) throw error;
      errors[part] = error.reason;
      delete sound[part];
    }
  }
  if (!sound.labels) delete sound.labelsKey;
  return { sound, errors };
}

/** The errors of the patterns that name a column which is `taken`, or which both name. */
export function findClashes(
  { layout, nameLayout }: ParsedChoices,
  taken: string[],
): Trial["errors"] {
  const errors: Trial["errors"] = {};
  const names = [...taken];
  const named = [
    ["layout", folderColumns(layout)],
    ["nameLayout", columnsIn(nameLayout)],
  ] as const;
  for (const [part, columns] of named) {
    for (const column of columns) {
      if (names.some((name) => sameName(name, column)))
        errors[part] = `The table already has a column ${column}. Give this one another name.`;
      names.push(column);
    }
  }
  return errors;
}
