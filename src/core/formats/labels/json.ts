// Reads a label file of JSON objects.
import { cellAt, cellsMaker, numberList, type CellsBuilder } from "./cells";
import { isObject, packedKey, packJson, parseJson, type Json } from "./exactJson";
import { splitArray, splitLines } from "./jsonRecords";
import type { LabelFile, LabelOptions } from "./labelFile";
import { checkShape, MOST_DEPTH, refusal } from "./limits";
import { distinctNames, indexColumnOf } from "./names";
import type { TextFile } from "./textFile";

const WANTED = 'Give one object for each file, such as {"file_name": "a.jpg", "label": "cat"}';

function isDeeperThan(depth: number, value: Json): boolean {
  if (typeof value !== "object" || !value) return false;
  return !depth || Object.values(value).some((item) => isDeeperThan(depth - 1, item));
}

function parseRecord(path: string, text: string, line: number): { [name: string]: Json } {
  let record: Json;
  try {
    record = parseJson(text);
  } catch {
    if (text === "{")
      throw refusal(
        path,
        `line ${line} starts an object that spans lines. ${WANTED}, each on its own line`,
      );
    throw refusal(path, `line ${line} is not valid JSON`);
  }
  if (!isObject(record)) throw refusal(path, `line ${line} is not a JSON object. ${WANTED}`);
  return record;
}

export async function readJson(
  text: TextFile,
  { mostLines = Infinity }: LabelOptions,
): Promise<LabelFile> {
  const { path } = text;
  const makeCells = cellsMaker();
  const builders = new Map<string, CellsBuilder>();
  const lineList = numberList(Uint32Array);
  let lineCount = 0;

  function addColumn(name: string): void {
    checkShape(path, lineCount, builders.size + 1);
    const builder = makeCells();
    for (let line = 0; line < lineCount; line++) builder.add("");
    builders.set(name, builder);
  }

  function addRecord(source: string, line: number): void {
    if (lineCount >= mostLines) return;
    const record = parseRecord(path, source, line);
    for (const name in record) if (!builders.has(name)) addColumn(name);
    builders.forEach((builder, name) => {
      const value = Object.hasOwn(record, name) ? record[name] : null;
      if (isDeeperThan(MOST_DEPTH, value))
        throw refusal(path, `line ${line} nests values past the limit of ${MOST_DEPTH} levels`);
      builder.add(packJson(value));
    });
    lineList.add(line);
    lineCount++;
    checkShape(path, lineCount, builders.size);
  }

  const isArray = /^\s*\[/.test(text.start);
  const splitter = (isArray ? splitArray : splitLines)(path, addRecord);
  for await (const piece of text.pieces()) {
    splitter.push(piece);
    if (lineCount >= mostLines) break;
  }
  if (lineCount < mostLines) splitter.end();
  if (!builders.size) throw refusal(path, "it is empty");

  const written = [...builders.keys()];
  const names = distinctNames(written);
  const cells = [...builders.values()].map((builder) => builder.finish());
  const lineNumbers = lineList.finish();
  const isRenamed = names.some((name, column) => name !== written[column]);
  return {
    path,
    names,
    indexColumn: indexColumnOf(names),
    lineCount,
    text: (column, line) => packedKey(cellAt(cells[column], line)),
    lineNumber: (line) => lineNumbers[line],
    notes: text.notes(),
    columns: cells.map((cells) => ({ form: "json", cells })),
    dialect: {
      format: "json",
      encoding: text.encoding(),
      multiLine: isArray,
      unlikeSpark: isRenamed ? ["names that are empty, padded or alike but for their case"] : [],
    },
  };
}
