// Datasets in Parquet shards, as the Hub has them.
import fs from "node:fs";
import path from "node:path";
import { createParquetWriter } from "../../src/core/formats/parquet/writer";
import { createLocalSink } from "../../src/core/storage/local/files";
import { field } from "../../src/core/table/types";

const IMAGE = field("image", {
  kind: "struct",
  fields: [field("bytes", "binary"), field("path", "string")],
});

/** `columns` has a field, a feature or undefined, and the values of each. */
export async function writeShard(file, ...columns) {
  const declared = columns.filter(([, feature]) => feature);
  const features = Object.fromEntries(declared.map(([{ name }, feature]) => [name, feature]));
  const footer = { huggingface: JSON.stringify({ info: { features } }) };
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const fields = columns.map(([each]) => each);
  const writer = createParquetWriter(createLocalSink(file), fields, "none", footer);
  await writer.write(columns.map(([, , values]) => values));
  await writer.end();
}

export const classLabel = (...names) => ({ _type: "ClassLabel", names });
export const classes = (name, names, numbers) => [
  field(name, "long"),
  classLabel(...names),
  numbers,
];
export const texts = (name, values) => [field(name, "string"), undefined, values];
export const pictures = (all) => [
  IMAGE,
  { _type: "Image" },
  all.map((bytes, i) => [bytes, `${i}.png`]),
];

/** `configs` has the glob of each split, by config. */
export function writeCard(root, configs, more = "") {
  const stated = Object.entries(configs).map(([name, splits]) => ({
    config_name: name,
    data_files: Object.entries(splits).map(([split, glob]) => ({ split, path: glob })),
  }));
  fs.writeFileSync(`${root}/README.md`, `---\nconfigs: ${JSON.stringify(stated)}\n${more}---\n`);
}
