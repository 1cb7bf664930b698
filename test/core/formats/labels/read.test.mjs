import { expect, test } from "vitest";
import {
  MOST_BYTES,
  MOST_COLUMNS,
  MOST_LINE_CHARACTERS,
} from "../../../../src/core/formats/labels/limits";
import { isLabelFileName, readLabelFile } from "../../../../src/core/formats/labels/read";
import { decodeSavedText } from "../../../../src/core/formats/labels/savedText";
import { createStorages } from "../../../../src/core/storage/storages";
import { field } from "../../../../src/core/table/types";
import { sparseFile, temporaryFolder } from "../../../support/files.mjs";
import { readLabels, tableOf } from "../../../support/labels.mjs";
import { parquetFile } from "../../../support/parquet.mjs";

const read = (path, options) => readLabelFile(createStorages(), path, options);
const bytes = (text) => Buffer.from(text, "latin1");
const withLabel = (hex) => Buffer.concat([bytes("file,label\na.jpg,"), Buffer.from(hex, "hex")]);

test("knows label files by name", () => {
  expect(["a.CSV", "a.ndjson", "a.json", "csv"].filter(isLabelFileName)).toEqual([
    "a.CSV",
    "a.ndjson",
  ]);
});

test("keeps Parquet's types, and leaves out bytes", async () => {
  const fields = [
    field("file", "string"),
    field("n", "integer"),
    field("image", "binary"),
    field("__index_level_0__", "long"),
  ];
  const path = await parquetFile(
    fields,
    [
      ["007", ""],
      [1, null],
      [null, null],
      [0, 1],
    ],
    [[null], [3], [null], [2]],
  );
  const file = await read(path);
  expect(tableOf(file)).toEqual({ file: ["string", "007", "", null], n: ["integer", 1, null, 3] });
  expect([file.text(0, 0), file.text(0, 1), file.text(1, 2)]).toEqual(["007", null, "3"]);
  expect(file.notes).toEqual([expect.stringContaining("image holds bytes")]);
  expect(tableOf(await read(path, { mostLines: 1 })).n).toEqual(["integer", 1]);
});

test.each([
  ["an empty file", "a.csv", "", "it is empty"],
  ["a pointer", "a.parquet", "version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"],
  ["a workbook", "a.xlsx", "PK\x03\x04", "Save the sheet as CSV"],
  ["gzip", "a.csv.gz", bytes("\x1F\x8B\x08"), "compressed"],
  ["a picture", "a.csv", bytes("\xFF\xD8\xFF\xE0\0\x10JFIF\0\x01"), "not text"],
  ["false Parquet", "a.parquet", "file,label\n", "not a Parquet file"],
  ["Shift-JIS", "a.csv", withLabel("8ca2"), "line 2 is in an encoding other"],
  ["Windows-1251", "a.csv", withLabel("eaeef2"), "line 2 is in an encoding other"],
  ["Windows-1250", "a.csv", withLabel("6d61b379"), "line 2 is in an encoding other"],
  ["Mac Roman", "a.csv", withLabel("6361668e"), "line 2 is in an encoding other"],
  ["mixed encodings", "a.csv", bytes("a,b\n1,\xC3\xA9\n2,\xE9\n"), "line 3 is not UTF-8"],
  ["too many columns", "a.csv", "a,".repeat(MOST_COLUMNS + 1), "more than 2,000 columns"],
  [
    "a long line",
    "a.csv",
    `a,b\n1,${"x".repeat(MOST_LINE_CHARACTERS)}`,
    "line 2 is over the limit",
  ],
])("refuses %s", async (_, name, content, cause) => {
  const error = await readLabels(content, name).catch((error) => error);
  expect(error.name).toBe("BinaryFileError");
  expect(error.message).toContain(name);
  expect(error.message).toContain(cause);
});

test("refuses a folder, a missing file and a huge one, and can be cancelled", async () => {
  const folder = temporaryFolder();
  await expect(read(folder)).rejects.toThrow("it is a folder");
  await expect(read(`${folder}/a.csv`)).rejects.toThrow("a.csv: there is no such file");
  sparseFile(`${folder}/a.csv`, MOST_BYTES * 1.5);
  await expect(read(`${folder}/a.csv`)).rejects.toThrow("the limit is 1.0 GB");
  const cancelled = readLabels("a,b", "a.csv", { signal: AbortSignal.abort() });
  await expect(cancelled).rejects.toMatchObject({ name: "AbortError" });
});

test("finds Windows-1252 that starts late in a file, and says so", async () => {
  const file = await readLabels(bytes(`a,b\n${"1,x\n".repeat(100_000)}2,\x80 \x93\xE9t\xE9\x94`));
  expect(file.text(1, 100_000)).toBe("€ “été”");
  expect(file.notes).toEqual([expect.stringContaining("Windows-1252")]);
});

test("decodes saved text, and nothing else", () => {
  for (const text of ["äöüß", "ÆØÅ", "ação", "¿Qué?", "20°C, 3 m²", "à"])
    expect(decodeSavedText(bytes(text))).toEqual({ text, encoding: "windows-1252" });
  expect(decodeSavedText(Buffer.from("\uFEFF猫\r\n", "utf16le")).text).toBe("猫\r\n");
  expect(decodeSavedText(new Uint8Array()).text).toBe("");
  expect(decodeSavedText(bytes("\x89PNG\r\n\x1A\n\0\0\0\rIHDR"))).toBeUndefined();
});

test("loses nothing between the parts of a large row group", async () => {
  const keys = Array.from({ length: 110_000 }, (_, i) => (i % 7 ? `é${i}` : null));
  const file = await read(await parquetFile([field("key", "string")], [keys]));
  expect(file.lineCount).toBe(keys.length);
  expect(keys.findIndex((key, line) => file.text(0, line) !== key)).toBe(-1);
});
