import { createParquetWriter } from "../../src/core/formats/parquet/writer";
import { createLocalSink } from "../../src/core/storage/local/files";
import { temporaryFolder } from "./files.mjs";

/** Each group is a list of columns. */
export async function writeParquet(path, fields, groups, compression = "none") {
  const writer = createParquetWriter(createLocalSink(path), fields, compression, {});
  for (const group of groups) await writer.write(group);
  await writer.end();
  return path;
}

export const parquetFile = (fields, ...groups) =>
  writeParquet(`${temporaryFolder()}/t.parquet`, fields, groups);
