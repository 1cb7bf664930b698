// A query's dataset choices, checked before anything is listed.
import { BinaryFileError } from "../base/errors";
import { READ_FORMATS } from "../base/formats";
import { translateGlob } from "../base/glob";
import { toLocation } from "../base/locations";
import { tidyChoices, type Reading } from "../base/query";
import { diskSpelling } from "../storage/local/spelling";
import { parseLayout } from "./layouts";
import { parseNamePattern, type FolderPattern, type Piece } from "./patterns";
import { parseSidecar } from "./sidecars";

export interface ParsedChoices {
  layout: FolderPattern[];
  /** Empty for none. */
  nameLayout: Piece[];
  /** Locations. */
  labels: string[];
  labelsKey?: string;
  sidecar: string[];
  leaveOut: string[];
  hub?: string;
}

export function parseChoices({ format, dataset = {} }: Reading): ParsedChoices {
  const { layout = [], nameLayout, labels = [], labelsKey, sidecar = [], leaveOut = [] } = dataset;
  const { listed, rowPerFile } = READ_FORMATS[format];
  if (!rowPerFile && (labels.length || sidecar.length))
    throw new BinaryFileError(
      `Label files and sidecars need a row for each file, which the format ${format} does not give.`,
    );
  if (!listed && tidyChoices(dataset))
    throw new BinaryFileError(
      `The files of the format ${format} are named by its log, so they have no layout and none can be left out.`,
    );
  const hub = dataset.hub || undefined;
  if (hub && format !== "parquet")
    throw new BinaryFileError(
      `The config "${hub}" of a Hugging Face dataset needs the format parquet, not ${format}.`,
    );
  if (labelsKey !== undefined && !labels.length)
    throw new BinaryFileError(`The key "${labelsKey}" needs a label file. Name one with --labels.`);
  for (const glob of leaveOut) translateGlob(glob);
  return {
    layout: parseLayout(layout),
    nameLayout: nameLayout === undefined ? [] : parseNamePattern(nameLayout),
    labels: [...new Set(labels.map((path) => diskSpelling(toLocation(path))))],
    labelsKey,
    sidecar: [...new Set(sidecar.map(parseSidecar))],
    leaveOut,
    hub,
  };
}
