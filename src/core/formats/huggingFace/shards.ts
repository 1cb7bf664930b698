// The layout that the `datasets` library decodes by itself: a struct of bytes and path, declared in the footer.
import { BinaryFileError } from "../../base/errors";
import { nameOf } from "../../base/locations";
import { compareText } from "../../base/textOrder";
import { AUDIO_EXTENSIONS, IMAGE_EXTENSIONS } from "../../media/kinds";
import { unescapePartition } from "../../scan/partitionValues";
import { children } from "../../table/columns";
import { pathVectors, requirePathColumn } from "../../table/pathVectors";
import type { Column, Table } from "../../table/table";
import { field, sameName, type Field, type Value } from "../../table/types";
import { featureOf, withFeature } from "../parquet/features";

/** The Hub's viewer reads a row group at a time. */
export const HUGGING_FACE_GROUP_ROWS = 100;

type Media = "image" | "audio";

export interface HuggingFacePlan {
  /** To read: the bytes, the path, and then the columns that are copied as they are. */
  columns: Column[];
  fields: Field[];
  /** The class names in order, if folders become labels. */
  labels?: string[];
}

/** `cat` for a file in `cat/` or in `label=cat/`. */
function labelOf(folder: string): string {
  const name = nameOf(folder);
  return name.includes("=") ? unescapePartition(name.slice(name.indexOf("=") + 1)) : name;
}

async function mediaOf(
  table: Table,
  rows: Uint32Array,
  mimeType: string | undefined,
): Promise<Media> {
  const declared = /^(image|audio)\//.exec(mimeType ?? "")?.[1];
  if (declared) return declared as Media;
  const paths = await pathVectors(table);
  const among = (extensions: Set<string>) => (row: number) =>
    extensions.has(paths.extension().at(row) as string);
  const media =
    rows.some(among(AUDIO_EXTENSIONS)) && !rows.some(among(IMAGE_EXTENSIONS)) ? "audio" : "image";
  const fits = among(media === "audio" ? AUDIO_EXTENSIONS : IMAGE_EXTENSIONS);
  const odd = rows.find((row) => !fits(row));
  if (odd === undefined) return media;
  throw new BinaryFileError(
    `A Hugging Face export holds only images or only audio, and ${paths.name(odd)} is not ${media === "audio" ? "audio" : "an image"} by its name. Filter such files out, or set the option mimeType to image/* or audio/*.`,
  );
}

async function labelsOf(table: Table, rows: Uint32Array): Promise<string[]> {
  const folders = (await pathVectors(table)).folder();
  const distinct = new Set<Value>();
  for (const row of rows) distinct.add(folders.at(row));
  return [...new Set([...distinct].map((folder) => labelOf(folder as string)))].sort(compareText);
}

export async function planHuggingFace(
  table: Table,
  columns: Column[],
  rows: Uint32Array,
  mimeType: string | undefined,
  labelFromFolder = false,
): Promise<HuggingFacePlan> {
  const isBytes = ({ type }: Column): boolean => type.kind === "binary";
  const holder = columns.find(
    (column) =>
      isBytes(column) || children(column).some((child) => child.name === "bytes" && isBytes(child)),
  );
  if (!holder)
    throw new BinaryFileError(
      "A Hugging Face export needs the files' bytes. Select the column content.",
    );
  const declared = /^(Image|Audio)$/.exec(featureOf(holder)?._type ?? "")?.[0].toLowerCase();
  const media = (declared as Media | undefined) ?? (await mediaOf(table, rows, mimeType));
  const others = columns.filter((column) => column !== holder);
  const unused = (name: string, otherwise: string): string =>
    others.some((other) => sameName(other.name, name)) ? otherwise : name;
  const labels = labelFromFolder ? await labelsOf(table, rows) : undefined;
  const bytesAndPath = field(declared ? holder.name : unused(media, `${media}_file`), {
    kind: "struct",
    fields: [field("bytes", "binary"), field("path", "string")],
  });
  return {
    labels,
    columns: [children(holder).find(isBytes) ?? holder, requirePathColumn(table.schema), ...others],
    fields: [
      withFeature(bytesAndPath, { _type: media === "image" ? "Image" : "Audio" }),
      ...others,
      ...(labels
        ? [
            withFeature(field(unused("label", "folder_label"), "long"), {
              _type: "ClassLabel",
              names: labels,
            }),
          ]
        : []),
    ],
  };
}

/** An append numbers the folders' labels as the existing shards do. */
export function withExistingLabels(plan: HuggingFacePlan, existing: Field[]): HuggingFacePlan {
  const label = plan.fields.at(-1)!;
  const names = featureOf(existing.find(({ name }) => sameName(name, label.name))!)?.names;
  if (!names || !plan.labels?.every((name) => names.includes(name))) return plan;
  return {
    ...plan,
    labels: names,
    fields: plan.fields.with(-1, withFeature(label, { _type: "ClassLabel", names })),
  };
}

/** From the values of `plan.columns` to those of `plan.fields`. */
export function toHuggingFace(
  { labels }: HuggingFacePlan,
  [bytes, paths, ...others]: Value[][],
): Value[][] {
  const texts = paths.map((path) => (path ?? "") as string);
  const media = bytes.map((value, i) => [value, nameOf(texts[i])]);
  if (!labels) return [media, ...others];
  const numbers = new Map(labels.map((label, i) => [label, i]));
  return [
    media,
    ...others,
    texts.map((path) => numbers.get(labelOf(path.slice(0, Math.max(0, path.lastIndexOf("/")))))!),
  ];
}
