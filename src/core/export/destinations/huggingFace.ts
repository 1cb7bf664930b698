// Parquet shards that the `datasets` library loads as pictures or recordings.
import { randomUUID } from "node:crypto";
import { BinaryFileError } from "../../base/errors";
import { READ_FORMATS } from "../../base/formats";
import { joinPath } from "../../base/locations";
import type { Query } from "../../base/query";
import {
  HUGGING_FACE_GROUP_ROWS,
  planHuggingFace,
  toHuggingFace,
  withExistingLabels,
  type HuggingFacePlan,
} from "../../formats/huggingFace/shards";
import {
  featuresFooter,
  HUGGING_FACE_KEY,
  withExistingFeatures,
} from "../../formats/parquet/features";
import { binaryTable } from "../../sources/binaryTable";
import { withAddedColumns } from "../../table/added";
import { selectColumns } from "../../table/columns";
import type { Value } from "../../table/types";
import type { Destination, ExportRequest } from "../common/destination";
import {
  inspectPlace,
  isOneFile,
  publishing,
  refuseDifferences,
  type ParquetPlace,
} from "../common/parquetFiles";
import { partNumber } from "../common/sparkFiles";
import type { PartLayout } from "../parts/part";

/** `datasets` decodes files itself, so it is given those of an `image` table instead of their pixels. */
export function adaptSource(request: ExportRequest): ExportRequest {
  const { loaded } = request;
  if (!READ_FORMATS[loaded.query.format].decodes) return request;
  const table = withAddedColumns(binaryTable(loaded.table.files, loaded), loaded.table.added);
  const query: Query = { ...loaded.query, format: "binaryFile" };
  return { ...request, loaded: { ...loaded, table, query }, columns: selectColumns(table) };
}

export function convert(plan: unknown, columns: Value[][]): Value[][] {
  return toHuggingFace(plan as HuggingFacePlan, columns);
}

async function layoutFor(request: ExportRequest, { earlier }: ParquetPlace): Promise<PartLayout> {
  const { loaded, columns, rows, target } = request;
  const { table, options } = loaded;
  let plan = await planHuggingFace(table, columns, rows, options.mimeType, target.labelFromFolder);
  let { fields } = plan;
  if (earlier) {
    refuseDifferences(fields, earlier, target.path);
    plan = withExistingLabels(plan, earlier.fields);
    fields = withExistingFeatures(plan.fields, earlier.fields, target.path);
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

/** A dataset from the Hub keeps its shards in a subfolder. */
function shardFolder({ earlier }: ParquetPlace, path: string): string {
  const below = earlier?.path.slice(joinPath(path, "").length) ?? "";
  return below.replace(/[^/]*$/, "");
}

export async function prepare(request: ExportRequest): Promise<Destination | undefined> {
  const { path, mode } = request.target;
  const place = await inspectPlace(request);
  if (!place) return undefined;
  if (place.partitionNames.length)
    throw new BinaryFileError(
      "A Hugging Face export cannot be partitioned: datasets does not read column=value folders.",
    );
  const oneFile = isOneFile(request, place, HUGGING_FACE_KEY);
  const folder = shardFolder(place, path);
  const unique = mode === "append" ? `-${randomUUID().slice(0, 8)}` : "";
  return {
    ...publishing(request, place, oneFile),
    layout: await layoutFor(request, place),
    partitionBy: [],
    partName(_values, index, count) {
      if (oneFile) return "";
      return `${folder}train-${partNumber(index)}-of-${partNumber(count)}${unique}.parquet`;
    },
  };
}
