// Opens a label file and hands it to the reader of its format, which is loaded only then.
import { withPathInErrors } from "../../base/errors";
import { whyImpossible } from "../../storage/local/names";
import { withFile } from "../../storage/port/reading";
import { Kind, type OpenFile, type Storages } from "../../storage/port/storage";
import type { LabelFile, LabelOptions } from "./labelFile";
import { checkBytes, refusal } from "./limits";
import { openText, type TextFile } from "./textFile";

const SNIFFED_BYTES = 4096;

/** By how they start, files that are given as labels by mistake. */
const MISTAKES: [RegExp, string][] = [
  [
    /^version https:\/\/git-lfs\./,
    "it is a Git LFS pointer, not the file itself. Run git lfs pull",
  ],
  [
    // eslint-disable-next-line no-control-regex
    /^(PK\x03\x04|\xD0\xCF\x11\xE0)/,
    "it is a workbook or an archive. Save the sheet as CSV, or unpack the file",
  ],
  // eslint-disable-next-line no-control-regex
  [/^(\x1F\x8B|\x28\xB5\x2F\xFD|BZh\d1AY|\xFD7zXZ)/, "it is compressed. Unpack it first"],
  [
    /^(\xEF\xBB\xBF)?\s*<(\?xml|!doctype|html|annotation)/i,
    "it is XML or a web page. Give CSV, TSV, JSON Lines or Parquet",
  ],
  [/^(\xFF\xFE\0\0|\0\0\xFE\xFF)/, "it is in the encoding UTF-32. Save it as UTF-8"],
];

export function isLabelFileName(name: string): boolean {
  return /\.(csv|tsv|jsonl|ndjson|parquet)$/i.test(name);
}

function isJson({ path, start }: TextFile): boolean {
  if (/^\s*(\[\s*)?\{\s*["}]/.test(start)) return true;
  return /\.(jsonl?|ndjson)$/i.test(path);
}

async function readOpened(
  storages: Storages,
  path: string,
  file: OpenFile,
  options: LabelOptions,
): Promise<LabelFile> {
  if (!file.size) throw refusal(path, "it is empty");
  const firstBytes = await file.read(0, Math.min(file.size, SNIFFED_BYTES));
  const start = Buffer.from(firstBytes).toString("latin1");
  const mistake = MISTAKES.find(([pattern]) => pattern.test(start));
  if (mistake) throw refusal(path, mistake[1]);
  if (/\.parquet$/i.test(path) || start.startsWith("PAR1\x15"))
    return (await import("./parquet")).readParquet(storages, path, options);
  if (options.mostLines === undefined) checkBytes(path, file.size);
  const text = await openText(path, file, firstBytes, options.signal);
  if (isJson(text)) return (await import("./json")).readJson(text, options);
  return (await import("./csv")).readCsv(text, options);
}

export function readLabelFile(
  storages: Storages,
  path: string,
  options: LabelOptions = {},
): Promise<LabelFile> {
  return withPathInErrors("read labels from", path, async () => {
    const entry = await (await storages(path)).stat(path);
    if (!entry) throw refusal(path, whyImpossible(path) ?? "there is no such file");
    if (entry.kind === Kind.Folder) throw refusal(path, "it is a folder");
    return withFile(storages, path, (file) => readOpened(storages, path, file, options));
  });
}
