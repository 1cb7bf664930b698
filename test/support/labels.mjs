import { stackColumn } from "../../src/core/formats/labels/columns";
import { readLabelFile } from "../../src/core/formats/labels/read";
import { createStorages } from "../../src/core/storage/storages";
import { typeSignature } from "../../src/core/table/types";
import { layOut } from "./files.mjs";

export function readLabels(content, name = "labels.csv", options = {}) {
  return readLabelFile(createStorages(), `${layOut({ [name]: content })}/${name}`, options);
}

/** A column of these files, as its type and then its values. */
export function columnOf(files, name) {
  const { type, vector } = stackColumn(files, name);
  const length = files.reduce((sum, file) => sum + file.lineCount, 0);
  return [typeSignature(type), ...Array.from({ length }, (_, row) => vector.at(row))];
}

/** Every column but a pandas index. */
export function tableOf(file) {
  const names = file.names.filter((_, column) => column !== file.indexColumn);
  return Object.fromEntries(names.map((name) => [name, columnOf([file], name)]));
}
