import fs from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { read } from "../../src/core/library";
import { loadQuery } from "../../src/core/sources/load";
import { selectColumns } from "../../src/core/table/columns";
import { allRows, rowsOf } from "../../src/core/table/table";
import { cli, cliOutput } from "../support/cli.mjs";
import { temporaryFolder } from "../support/files.mjs";
import { BLUE, GREEN, quadrants, quarterColours, RED, WHITE } from "../support/pictures.mjs";
import { openSession } from "../support/session.mjs";
import { usePeers } from "./support/peers.mjs";

const peer = usePeers({ modules: ["parquet_reading"] });
const seed = Number(process.env.SEED ?? 1);

async function expectSameRows(reader, path, source = path) {
  const lines = (await cliOutput(["rows", source, "--format", "parquet"])).trimEnd().split("\n");
  expect(await peer("rows_unlike", { reader, path, lines }), path).toEqual([]);
}

async function exported(source, ...flags) {
  const to = `${temporaryFolder()}/copy`;
  await cliOutput(["export", source, "--format", "parquet", "--to", to, ...flags]);
  return to;
}

test.for(["pyarrow", "duckdb"])(
  "%s's pages and encodings give its rows, and it reads our copy",
  async (tool) => {
    const paths = await peer(`${tool}_varied`, { folder: temporaryFolder(), seed });
    for (const path of paths) await expectSameRows(tool, path);
    await expectSameRows(tool, await exported(paths.at(-1)), paths.at(-1));
  },
);

test("an encrypted file is called so, and the columns that need no key can be read", async () => {
  const folder = temporaryFolder();
  const [whole, partly] = [`${folder}/whole.parquet`, `${folder}/partly.parquet`];
  await peer("pyarrow_encrypted", { to: whole, plaintext_footer: false });
  await peer("pyarrow_encrypted", { to: partly, plaintext_footer: true });
  const rows = (path, ...flags) => cli(["rows", path, "--format", "parquet", ...flags]);
  expect((await rows(whole)).err).toContain(`${whole} is an encrypted Parquet file.`);
  expect((await rows(partly)).err).toContain(`${partly} is encrypted in its column secret.`);
  expect((await rows(partly, "--select", "open")).out).toBe('{"open":1}\n{"open":2}\n');
});

test("a page that fails its checksum is refused", async () => {
  const [path] = await peer("pyarrow_varied", { folder: temporaryFolder(), seed });
  const bytes = fs.readFileSync(path);
  bytes[60] ^= 1;
  fs.writeFileSync(path, bytes);
  await expect((await read.format("parquet").load(path)).collect()).rejects.toThrow(
    `${path} is damaged in its column int8 (a page does not match its checksum).`,
  );
});

test("Daft's pictures have its values and thumbnails in each mode, and so has our copy", async () => {
  const folder = temporaryFolder();
  await quadrants().toFile(`${folder}/picture.png`);
  await peer("daft_pictures", { picture: `${folder}/picture.png`, to: `${folder}/table` });
  const copy = await exported(`${folder}/table`);
  await expectSameRows("daft", `${folder}/table`);
  await expectSameRows("daft", copy, `${folder}/table`);

  for (const path of [`${folder}/table`, copy]) {
    const view = await (await openSession(path)).view();
    const pictures = view.columns.filter(({ look }) => look === "pictures").map(({ id }) => id);
    const modes = ["L", "LA", "RGB", "RGBA"];
    expect(pictures).toEqual([
      "any.data",
      ...modes.flatMap((mode) => [`${mode}.data`, `fixed${mode}`]),
    ]);
    for (const column of pictures) {
      const { image } = await view.preview(1, column);
      expect([image.width, image.height], column).toEqual(
        column.startsWith("fixed") ? [30, 20] : [96, 64],
      );
      if (/any|RGB/.test(column))
        expect(await quarterColours(image.bytes), column).toEqual([RED, GREEN, BLUE, WHITE]);
      else {
        const gray = await sharp(image.bytes)
          .removeAlpha()
          .resize(2, 2, { fit: "fill" })
          .grayscale()
          .raw()
          .toBuffer();
        const byBrightness = [0, 1, 2, 3].sort((a, b) => gray[a] - gray[b]);
        expect(byBrightness, column).toEqual([2, 0, 1, 3]);
      }
    }
  }
});

describe("Spark's calendars", () => {
  /** As `spark_numbers` gives them. */
  async function numbers(path, options = {}) {
    const { table } = await loadQuery({ paths: [path], format: "parquet", options });
    const batches = table.batches(
      selectColumns(table, ["d", "t", "nested"]),
      allRows(table.rowCount),
    );
    const rows = [];
    for await (const row of rowsOf(batches)) rows.push(row.flat(2).map(String));
    return rows;
  }

  async function written(settings) {
    const to = `${temporaryFolder()}/times`;
    await peer("spark_times", { to, ...settings });
    return to;
  }

  test.for([
    ["LEGACY", "INT96", "America/Los_Angeles"],
    ["LEGACY", "TIMESTAMP_MICROS", "Europe/Berlin"],
    ["LEGACY", "TIMESTAMP_MILLIS", "Australia/Sydney"],
    ["LEGACY", "INT96", "UTC"],
    ["CORRECTED", "INT96", "Asia/Kolkata"],
  ])("%s times as %s in %s are Spark's, also in our copy", async ([mode, stored_as, zone]) => {
    const path = await written({ mode, stored_as, zone });
    const expected = await peer("spark_numbers", { path });
    expect(await numbers(path)).toEqual(expected);
    expect(await peer("spark_numbers", { path: await exported(path) })).toEqual(expected);
  });

  test("the furthest years of INT96 are Spark's", async () => {
    const days = ["-290000-01-01", "2263-01-01", "290000-12-31"];
    const path = await written({ mode: "CORRECTED", stored_as: "INT96", zone: "UTC", days });
    expect(await numbers(path)).toEqual(await peer("spark_numbers", { path }));
  });

  test.for([
    ["TIMESTAMP_MICROS", "datetimeRebaseMode"],
    ["INT96", "int96RebaseMode"],
  ])("%s in a file that names no calendar follows %s", async ([stored_as, option]) => {
    const path = `${temporaryFolder()}/bare.parquet`;
    const source = await written({ mode: "LEGACY", stored_as, zone: "UTC" });
    await peer("without_spark_keys", { source, to: path, int96: stored_as === "INT96" });
    const options = { [option]: "LEGACY" };
    expect(await numbers(path, options)).toEqual(await peer("spark_numbers", { path, options }));
    expect(await numbers(path)).toEqual(await peer("spark_numbers", { path }));
    await expect(numbers(path, { [option]: "EXCEPTION" })).rejects.toThrow(
      `Set the option ${option}`,
    );
  });
});
