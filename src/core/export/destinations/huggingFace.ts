// Parquet shards that the `datasets` library loads as pictures or recordings.
import { randomUUID } from "node:crypto";
import { BinaryFileError } from "../../base/errors";
import { READ_FORMATS } from "../../base/formats";
import { joinPath } from "../../base/locations";
import type { Query } from "../../base/query";
import type { CardFeature } from "../../formats/huggingFace/cardYaml";
import { storedColumn } from "../../formats/huggingFace/classNames";
import {
  fieldsOf,
  HUGGING_FACE_GROUP_ROWS,
  planHuggingFace,
  toHuggingFace,
  type HuggingFacePlan,
} from "../../formats/huggingFace/shards";
import {
  statedFeatures,
  withMissingFeatures,
  withStatedNames,
} from "../../formats/huggingFace/statedFeatures";
import {
  classesAt,
  classesOf,
  featuresFooter,
  HUGGING_FACE_KEY,
  keepsNumbers,
  withClassLists,
  withExistingFeatures,
} from "../../formats/parquet/features";
import { readFooter } from "../../formats/parquet/reader";
import { binaryTable } from "../../sources/binaryTable";
import type { Stage } from "../../storage/port/storage";
import { withAddedColumns } from "../../table/added";
import { selectColumns } from "../../table/columns";
import { fileAt } from "../../table/fileIndex";
import { isLazy, withLazyColumn } from "../../table/lazy";
import { sameName, type Field, type Value } from "../../table/types";
import type { DatasetFacts, Destination, ExportRequest, NamedPart } from "../common/destination";
import { inspectDestination } from "../common/existing";
import type { Scopes } from "../common/onlyNew";
import {
  inspectPlace,
  isOneFile,
  loadExisting,
  publishing,
  refuseDifferences,
  type ParquetPlace,
} from "../common/parquetFiles";
import { partNumber } from "../common/sparkFiles";
import { withClassLabels } from "../huggingFace/classes";
import { configOf, shardsToJoin } from "../huggingFace/configChoice";
import {
  nameBelow,
  readShards,
  shardStart,
  splitOfShard,
  withShardClasses,
  type ExistingShard,
} from "../huggingFace/existingShards";
import { findSiblings } from "../huggingFace/siblings";
import { findSplits, groupBySplit, type Splits } from "../huggingFace/splits";
import type { PartLayout } from "../parts/part";

/** `datasets` names classes and decodes files itself, so it is given numbers for names, and files for pixels. */
export function adaptSource(request: ExportRequest): ExportRequest {
  const { loaded } = request;
  const stored = loaded.dataset?.hub?.stored;
  if (stored)
    return { ...request, columns: request.columns.map((column) => storedColumn(stored, column)) };
  if (!READ_FORMATS[loaded.query.format].decodes) return request;
  const { files, added, lazy } = loaded.table;
  const ofFiles = withAddedColumns(binaryTable(files, loaded), added);
  const table = lazy ? withLazyColumn(ofFiles, lazy) : ofFiles;
  const facts = request.columns.filter((column) => isLazy(table, column));
  const columns = [...selectColumns(table), ...facts];
  const query: Query = { ...loaded.query, format: "binaryFile" };
  return { ...request, loaded: { ...loaded, table, query }, columns };
}

export function convert(plan: unknown, columns: Value[][]): Value[][] {
  return toHuggingFace(plan as HuggingFacePlan, columns);
}

/** The existing columns, with the classes that an append adds after theirs. */
function withAddedClasses(existing: Field[], ours: Field[]): Field[] {
  return existing.map((field) => {
    const own = ours.find(({ name }) => sameName(name, field.name));
    return withClassLists(field, ({ path, names: theirs }) => {
      const names = classesAt(own, path);
      return names && keepsNumbers(names, theirs) ? names : theirs;
    });
  });
}

async function layoutFor(
  request: ExportRequest,
  { earlier }: ParquetPlace,
  shards: ExistingShard[],
  splits: Splits,
  declared: CardFeature[] = [],
): Promise<PartLayout> {
  const { loaded, columns, rows, target } = request;
  const existing =
    earlier && withShardClasses(withMissingFeatures(earlier.fields, declared), shards, target.path);
  const stated = existing && withStatedNames(existing, declared);
  const copying = await planHuggingFace(loaded.table, columns, {
    rows,
    existing,
    mimeType: loaded.options.mimeType,
    needsPath: target.labelFromFolder,
  });
  const siblings = await findSiblings(request);
  const plan = await withClassLabels(copying, { request, splits, existing, stated, siblings });
  let fields = fieldsOf(plan);
  if (existing) {
    refuseDifferences(fields, earlier, target.path);
    fields = withExistingFeatures(fields, withAddedClasses(existing, fields), target.path);
  }
  return {
    columns: plan.columns,
    fields,
    compression: target.compression,
    footer: featuresFooter(fields),
    groupRows: HUGGING_FACE_GROUP_ROWS,
    conversion: plan,
  };
}

function labelClasses({ target }: ExportRequest, fields: Field[]): DatasetFacts {
  const labels = fields.filter(classesOf);
  const named = labels.find(({ name }) => sameName(name, target.classColumn ?? "label"));
  return labels.length ? { classes: classesOf(named ?? labels[0]) } : {};
}

function splitSizes({ names }: Splits, parts: NamedPart[]): DatasetFacts["splits"] {
  const rowsOf = (name: string): number =>
    parts.reduce((sum, { values, rows }) => (values[0] === name ? sum + rows : sum), 0);
  return names.map((name) => ({ name, rows: rowsOf(name) })).filter(({ rows }) => rows);
}

/** Splits that were exported one by one may each have a `cat/1.jpg`. */
function splitScopes({ target }: ExportRequest, splits: Splits): Scopes {
  const byFile: string[] = [];
  return {
    ofRow: splits.of,
    ofExisting(table, row) {
      const file = table.fileOf!(row);
      byFile[file] ??= splitOfShard(nameBelow(target.path, fileAt(table.files, file).path));
      return byFile[file];
    },
  };
}

async function prepareFile(
  request: ExportRequest,
  place: ParquetPlace,
  splits: Splits,
): Promise<Destination> {
  if (splits.names.length > 1)
    request.onNote?.(
      `One file has no splits, so datasets will load ${splits.names.join(", ")} as one. Export to a folder to keep them apart.`,
    );
  const layout = await layoutFor(request, place, [], splits);
  return {
    ...publishing(request, place, true),
    layout,
    partitionBy: [],
    partName: () => "",
    describe: () => labelClasses(request, layout.fields),
  };
}

/** The shards' names hold the splits. The column goes if they alone gave it, or if the destination has none. */
function withoutSplitColumn(request: ExportRequest, existing: Field[] | undefined): ExportRequest {
  const isSplit = ({ name }: Field): boolean => sameName(name, "split");
  const isWanted = existing ? existing.some(isSplit) : !request.loaded.dataset?.hub?.splitColumn;
  const columns = request.columns.filter((column) => isWanted || !isSplit(column));
  return columns.length ? { ...request, columns } : request;
}

async function prepareFolder(
  request: ExportRequest,
  found: ParquetPlace,
  splits: Splits,
): Promise<Destination> {
  const { loaded, target, signal } = request;
  const appends = target.mode === "append";
  // Threads load this module too, and have no use for YAML.
  const { readCard, stageCard } = await import("../huggingFace/card");
  // A card that cannot be updated should fail now, not after the shards are written.
  const card = await readCard(request);
  const before = appends ? await readShards(request, found.existing) : [];
  const shards = shardsToJoin(request, card, before);
  const model = shards.find(({ split }) => split === "train") ?? shards[0];
  const earlier = model
    ? await readFooter(loaded.storages, joinPath(target.path, model.name))
    : found.earlier;
  const place = { ...found, earlier };
  const config = model && configOf(card, model);
  const declared = model ? statedFeatures(card, config ?? "default") : [];
  const selected = withoutSplitColumn(request, earlier?.fields);
  const layout = await layoutFor(selected, place, shards, splits, declared);
  for (const note of splits.notes) request.onNote?.(note);

  async function addCard(stage: Stage, parts: NamedPart[]): Promise<void> {
    // Another export may have appended meanwhile.
    const now = appends
      ? await inspectDestination(loaded.storages, target.path, signal)
      : undefined;
    const kept = await readShards(request, now, before);
    const fellows = shardsToJoin(request, card, kept);
    const fields = withShardClasses(layout.fields, fellows, target.path);
    const added = parts.map((part) => ({ ...part, split: part.values[0] as string }));
    await stageCard(request, stage, await readCard(request), { fields, kept, added, config });
  }

  const unique = appends ? `-${randomUUID().slice(0, 8)}` : "";
  return {
    ...publishing(request, place, false, addCard),
    existing: earlier && (() => loadExisting(request, false, { recursiveFileLookup: "true" })),
    scopes: splitScopes(request, splits),
    layout,
    partitionBy: [],
    group: (rows) => groupBySplit(splits, rows),
    partName: ([split], _index, { index, count }) =>
      `${shardStart(split as string, shards)}-${partNumber(index)}-of-${partNumber(count)}${unique}.parquet`,
    describe: (parts) => ({
      splits: splitSizes(splits, parts),
      ...labelClasses(request, layout.fields),
    }),
  };
}

export async function prepare(request: ExportRequest): Promise<Destination | undefined> {
  const place = await inspectPlace(request, { keepsCard: true });
  if (!place) return undefined;
  if (place.partitionNames.length)
    throw new BinaryFileError(
      "A Hugging Face export cannot be partitioned: datasets does not read column=value folders.",
    );
  const prepareAs = isOneFile(request, place, HUGGING_FACE_KEY) ? prepareFile : prepareFolder;
  return prepareAs(request, place, await findSplits(request));
}
