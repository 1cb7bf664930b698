// Reads a column of text from Parquet, a page at a time, so that a million keys are never all held as strings.
import { parquetSchema } from "hyparquet";
import type { Storages } from "../../storage/port/storage";
import type { Value } from "../../table/types";
import { dataPages } from "../parquet/decoding/dataPages";
import { columnFailure, OTHER_ROW_COUNT, withParquet } from "../parquet/failures";
import { leavesOf } from "../parquet/leafColumns";
import type { ParquetFile } from "../parquet/reader";

/** Of a top-level column. `take` returns whether it wants more. */
export function readStrings(
  storages: Storages,
  { path, metadata }: ParquetFile,
  group: number,
  name: string,
  take: (values: Value[]) => boolean,
): Promise<void> {
  const schema = parquetSchema(metadata);
  const column = schema.children.find(({ element }) => element.name === name)!;
  const rowGroup = metadata.row_groups[group];
  return withParquet(
    storages,
    path,
    (_, cause) => columnFailure(path, [name], cause),
    async (file) => {
      const [leaf] = leavesOf(column, schema, rowGroup, {});
      if (leaf.chunk.num_values !== rowGroup.num_rows) throw new Error(OTHER_ROW_COUNT);
      for await (const { definitions, values } of dataPages(file, leaf)) {
        let next = 0;
        const rows = Array.from(definitions, (level) =>
          level === leaf.maxDefinition ? values[next++] : null,
        );
        if (!take(rows)) return;
      }
    },
  );
}
