// Plain Parquet, as Spark writes it.
import { randomUUID } from "node:crypto";
import { withoutFeatureKeys } from "../../formats/delta/newSchema";
import { withExistingFeatures } from "../../formats/parquet/features";
import { SPARK_SCHEMA_KEY } from "../../formats/parquet/reader";
import type { Stage } from "../../storage/port/storage";
import type { Column } from "../../table/table";
import type { Destination, ExportRequest } from "../common/destination";
import { createFolderNamer } from "../common/folderNames";
import {
  inspectPlace,
  isOneFile,
  publishing,
  refuseDifferences,
  type ParquetPlace,
} from "../common/parquetFiles";
import { conformTo } from "../common/sameSchema";
import {
  partFileName,
  partitionFolders,
  resolvePartitionBy,
  sparkLayout,
} from "../common/sparkFiles";

function storedColumns(stored: Column[], { earlier }: ParquetPlace, path: string): Column[] {
  if (!earlier) return stored;
  refuseDifferences(stored, earlier, path);
  return withExistingFeatures(conformTo(earlier.fields, stored), earlier.fields, path);
}

async function markSuccess(stage: Stage): Promise<void> {
  const marker = await stage.create("_SUCCESS");
  await marker.end();
}

export async function prepare(request: ExportRequest): Promise<Destination | undefined> {
  const { loaded, columns, target } = request;
  const place = await inspectPlace(request);
  if (!place) return undefined;
  const partitionBy = resolvePartitionBy(columns, place.partitionNames);
  const oneFile = isOneFile(request, place, SPARK_SCHEMA_KEY);
  const stored = columns.filter((column) => !partitionBy.includes(column)).map(withoutFeatureKeys);
  const layout = sparkLayout(storedColumns(stored, place, target.path), target.compression);
  const id = randomUUID();
  const onDisk = createFolderNamer(request);
  return {
    ...publishing(request, place, oneFile, markSuccess),
    layout,
    partitionBy,
    async partName(values, index) {
      if (oneFile) return "";
      const folders = partitionFolders(partitionBy, values, loaded.table.zone);
      return (await onDisk(folders)) + partFileName(index, id, layout);
    },
  };
}
