// Each folder of test/fixtures/exports was written by that release. Users have such files, so never edit them.
import fs from "node:fs";
import { expect, test } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";
import { read } from "../../src/core/library";
import { layOut, temporaryFolder, text } from "../support/files.mjs";

const STORED = `${PROJECT}/test/fixtures/exports`;
const KINDS = [
  ["one.parquet", "parquet"],
  ["parts", "parquet"],
  ["delta", "delta"],
  ["huggingface", "huggingface"],
];

test.each(fs.readdirSync(STORED).flatMap((release) => KINDS.map((kind) => [release, ...kind])))(
  "%s: %s opens whole, and takes more rows",
  async (release, name, format) => {
    const path = `${temporaryFolder()}/${name}`;
    fs.cpSync(`${STORED}/${release}/${name}`, path, { recursive: true });
    await (
      await read.load(layOut(["year=2025/c.png"]))
    ).write
      .format(format)
      .mode("append")
      .save(path);
    const rows = await (
      await read.format(format === "delta" ? "delta" : "parquet").load(path)
    ).collect();
    expect(
      rows
        .map((row) => [
          row.year,
          text(row.content ?? row.image.bytes),
          row.length,
          row.modificationTime.toISOString(),
        ])
        .sort(),
    ).toEqual(
      [
        [2023, "a.png"],
        [2024, "b.png"],
        [2025, "c.png"],
      ].map((row) => [...row, 5, "2020-01-01T00:00:00.000Z"]),
    );
  },
);
