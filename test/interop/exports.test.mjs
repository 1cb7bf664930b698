// Other people's readers on our files, and ours on theirs.
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { cli, cliOutput, jsonLines } from "../support/cli.mjs";
import { filesIn, layOut, temporaryFolder } from "../support/files.mjs";
import { quadrants, RED, wav } from "../support/pictures.mjs";
import { openSession } from "../support/session.mjs";
import { printed, usePeers } from "./support/peers.mjs";

const peer = usePeers({ delta: true, modules: ["neighbours"] });
const png = await quadrants().png().toBuffer();
const pictures = layOut({
  "year=2023/label=cat/a.png": png,
  "year=2024/label=a b%2Fc/é #1.jpg": await quadrants().jpeg().toBuffer(),
  "year=2024/label=cat/c.png": png,
});
const more = layOut({ "year=2025/label=dog/d.png": png });
// Every type that partition inference yields, and a null of each.
const NULL = "__HIVE_DEFAULT_PARTITION__";
const typed = layOut([
  {
    path: "i=1/l=12345678901/dec=12345678901234567890123/f=2.5/d=2024-01-02/t=2024-01-02 03%3A04%3A05/s=é%3D/one",
    text: randomBytes(70_000),
    time: "2020-02-03T04:05:06.789Z",
  },
  "i=-2/l=-1/dec=-7/f=1e-7/d=1969-12-31/t=1969-12-31 23%3A59%3A59.5/s=a b+c/two",
  `${["i", "l", "dec", "f", "d", "t", "s"].map((name) => `${name}=${NULL}`).join("/")}/three`,
]);

async function exported(source, name, ...flags) {
  const path = `${temporaryFolder()}/${name}`;
  await cliOutput(["export", source, "--to", path, ...flags]);
  return path;
}
const byPath = (rows) => rows.toSorted((a, b) => (a.path < b.path ? -1 : 1));
const rowsOf = async (...args) => byPath(jsonLines(await cliOutput(["rows", ...args])));
const sparkRows = async (path, format) =>
  byPath((await peer("spark_read", { paths: [path], format })).rows.map((row) => JSON.parse(row)));
const append = (source, path, ...flags) =>
  cliOutput(["export", source, "--to", path, "--as", "delta", "--mode", "append", ...flags]);

const KINDS = ["none", "snappy", "gzip"].flatMap((codec) => [
  ["parquet", "t.parquet", codec, ["pyarrow", "duckdb"]],
  ["parquet", "t", codec, ["pyarrow", "duckdb"]],
  ["delta", "t", codec, ["delta-rs"]],
]);

describe("they read ours", () => {
  test.each(KINDS)(
    "%s at %s, %s, with every inferred type",
    async (format, name, codec, readers) => {
      const path = await exported(typed, name, "--as", format, "--compression", codec);
      expect(await peer("spark_read", { paths: [path], format })).toEqual(
        await peer("spark_read", { paths: [typed] }),
      );
      const decimals = ["12345678901234567890123", "-7", null];
      const original = (await rowsOf(typed)).map((row) => ({
        ...row,
        dec: decimals[[1, -2, null].indexOf(row.i)],
      }));
      for (const reader of readers) {
        const { types, rows } = await peer("table_read", { reader, path });
        expect(byPath(rows), reader).toEqual(original);
        const time = expect.stringMatching(/^timestamp\[us, tz=(Etc\/)?UTC\]$/);
        expect(types, reader).toEqual({
          path: "string",
          modificationTime: time,
          length: "int64",
          content: "binary",
          i: "int32",
          l: "int64",
          dec: "decimal128(23, 0)",
          f: "double",
          d: "date32[day]",
          t: time,
          s: "string",
        });
      }
    },
  );

  test.each(["parquet", "delta"])("%s partitioned by every type, in Spark", async (format) => {
    const path = await exported(typed, "t", "--as", format, "--partition-by", "i,l,dec,f,d,t,s");
    expect(await peer("spark_read", { paths: [path], format })).toEqual(
      await peer("spark_read", { paths: [typed] }),
    );
  });

  test.each([
    ["parquet", "pyarrow"],
    ["parquet", "duckdb"],
    ["delta", "delta-rs"],
  ])("partitioned %s, in %s", async (format, reader) => {
    const path = await exported(pictures, "t", "--as", format, "--partition-by", "year,label");
    expect(byPath((await peer("table_read", { reader, path })).rows)).toEqual(
      await rowsOf(pictures),
    );
    expect(await peer("spark_annotation", { path, format })).toEqual({
      "spark.contentAnnotation": '{"mimeType":"image/*"}',
    });
  });

  test("a column that is always null", async () => {
    const source = layOut([`k=${NULL}/a`]);
    for (const format of ["parquet", "delta"])
      expect(await sparkRows(await exported(source, "t", "--as", format), format)).toMatchObject([
        { length: 1 },
      ]);
  });

  test.each(["none", "snappy", "gzip"])(
    "many row groups from several threads, and a streamed file, %s",
    async (codec) => {
      const files = Array.from({ length: 7000 }, (_, i) => [
        `k=${i % 3}/${i}`,
        randomBytes(1 + (i % 900)),
      ]);
      const source = layOut(
        Object.fromEntries([...files, ["k=1/large", Buffer.alloc(20e6, "large file ")]]),
      );
      const [path, original] = [
        await exported(source, "t", "--compression", codec),
        JSON.stringify(await rowsOf(source)),
      ];
      for (const reader of ["pyarrow", "duckdb"])
        expect(
          JSON.stringify(byPath((await peer("table_read", { reader, path })).rows)) === original,
          reader,
        ).toBe(true);
      const sums = "count(*) AS files, sum(crc32(content)) AS crc";
      expect(
        await peer("spark_sql", { statement: `SELECT ${sums} FROM parquet.\`${path}\`` }),
      ).toEqual(
        await peer("spark_sql", { statement: `SELECT ${sums} FROM binaryFile.\`${source}\`` }),
      );
    },
  );

  test.each(["parquet", "delta"])("the image format as %s", async (format) => {
    const source = layOut({ "k=1/a.png": png, "k=2/broken.png": "no picture" });
    const path = await exported(source, "t", "--format", "image", "--as", format);
    expect(await peer("spark_read", { paths: [path], format })).toEqual(
      await peer("spark_read", { paths: [source], format: "image" }),
    );
  });

  test("Hugging Face images, decoded, with partition values and class labels", async () => {
    const load = async (...args) =>
      peer("datasets_read", {
        path: await exported(...args, "--as", "huggingface"),
        cache: temporaryFolder(),
      });
    const plain = await load(pictures, "t");
    expect(plain.features).toMatchObject({ image: "Image", year: "Value" });
    expect(
      byPath(plain.rows).map(({ image, year, label }) => [image.slice(0, 2), year, label]),
    ).toEqual([
      [[96, 64], 2023, "cat"],
      [[96, 64], 2024, "a b/c"],
      [[96, 64], 2024, "cat"],
    ]);
    const labelled = await load(
      layOut({ "dog/a.png": png, "cat/b.png": png }),
      "t",
      "--recursive",
      "--label-from-folder",
    );
    expect(labelled).toMatchObject({
      classes: ["cat", "dog"],
      rows: [{ label: 0, image: [96, 64, ...RED] }, { label: 1 }],
    });
  });

  test("Hugging Face audio", async () => {
    const path = await exported(layOut({ "a.wav": wav() }), "t", "--as", "huggingface");
    expect(await peer("datasets_read", { path, cache: temporaryFolder() })).toMatchObject({
      features: { audio: "Audio" },
      rows: [{ audio: { bytes: wav().toString("base64"), path: "a.wav" } }],
    });
  });

  test("statistics never make Spark skip a row", async () => {
    const path = await exported(typed, "t", "--as", "delta");
    const conditions = [
      "modificationTime = '2020-02-03 04:05:06.789'",
      "t = '1969-12-31 23:59:59.5'",
      "s = 'é='",
      "dec = 12345678901234567890123",
      "path LIKE '%/two'",
      "d IS NULL",
      "f = 1e-7",
    ];
    for (const condition of conditions)
      expect(
        await peer("spark_sql", {
          statement: `SELECT length FROM delta.\`${path}\` WHERE ${condition}`,
        }),
        condition,
      ).toHaveLength(1);
  });
});

describe("we read theirs", () => {
  test.each([
    ["parquet", [], { compression: "snappy" }],
    ["parquet", ["i", "s"], { compression: "zstd" }],
    ["parquet", [], { compression: "lz4_raw", "parquet.writer.version": "v2" }],
    ["delta", [], {}],
    ["delta", ["i", "l", "dec", "f", "d", "t", "s"], {}],
  ])("Spark's %s, by %j, %j, with INT96 times", async (format, partition_by, options) => {
    const to = `${temporaryFolder()}/t`;
    await peer("spark_write", { source: typed, to, format, partition_by, options });
    expect(await printed([to, "--format", format])).toEqual(
      await peer("spark_read", { paths: [to], format }),
    );
  });

  test.each([
    ["pyarrow", "t.parquet", { compression: "zstd", row_group_size: 2 }],
    [
      "pyarrow",
      "t.parquet",
      { compression: "brotli", use_deprecated_int96_timestamps: true, data_page_version: "2.0" },
    ],
    ["pyarrow", "t", { partition_cols: ["year", "label"] }],
    ["duckdb", "t.parquet", { compression: "gzip" }],
    ["delta-rs", "t", { partition_by: ["label"] }],
  ])("%s at %s, %j, with thumbnails", async (writer, name, options) => {
    const to = `${temporaryFolder()}/${name}`;
    await peer("table_write", {
      writer,
      source: await exported(pictures, "t.parquet"),
      to,
      options,
    });
    expect(await rowsOf(to, "--format", writer === "delta-rs" ? "delta" : "parquet")).toEqual(
      await rowsOf(pictures),
    );
    expect(await (await (await openSession(to)).view()).preview(2)).toHaveProperty(
      "image.width",
      96,
    );
  });

  const fromDatasets = async (to, classes = ["cat", "dog"]) => {
    await peer("datasets_write", { file: `${pictures}/year=2023/label=cat/a.png`, to, classes });
    return to;
  };

  test("a file from datasets, with thumbnails", async () => {
    const to = await fromDatasets(`${temporaryFolder()}/t.parquet`);
    expect(await rowsOf(to, "--format", "parquet")).toMatchObject([
      { image: { bytes: png.toString("base64") }, label: 1 },
    ]);
    expect(await (await (await openSession(to)).view()).preview(0, "image.bytes")).toHaveProperty(
      "image.width",
      96,
    );
  });

  test.each([
    ["huggingface", ""],
    ["huggingface", "/data/train-00000-of-00001.parquet"],
    ["parquet", "/new"],
  ])("its features outlive an append as %s to the dataset%s", async (format, inside) => {
    const hub = layOut({ "README.md": "Pets", "data/": "" });
    await fromDatasets(`${hub}/data/train-00000-of-00001.parquet`);
    const source = await fromDatasets(`${temporaryFolder()}/t.parquet`);
    const save = (from) =>
      cli([
        "export",
        from,
        "--format",
        "parquet",
        "--to",
        hub + inside,
        "--as",
        format,
        "--mode",
        "append",
      ]);
    expect(await save(source)).toMatchObject({ status: 0 });
    const loaded = await peer("datasets_read", {
      path: format === "parquet" ? hub + inside : hub,
      cache: temporaryFolder(),
    });
    expect(loaded).toMatchObject({
      features: { image: "Image", mask: "Image" },
      classes: ["cat", "dog"],
      rows: Array(format === "parquet" ? 1 : 2).fill({ label: 1 }),
    });
    const { err } = await save(await fromDatasets(source, ["dog", "cat"]));
    if (format === "parquet") return expect(err).toMatch(/another number for the class "dog"/);
    const { classes, rows } = await peer("datasets_read", { path: hub, cache: temporaryFolder() });
    expect(rows.map(({ label }) => classes[label]).sort()).toEqual(["cat", "dog", "dog"]);
  });

  test("a time of day is read as text, and not appended to", async () => {
    const folder = temporaryFolder();
    await peer("duckdb_write", {
      select: "SELECT unnest([TIME '01:02:03.000004', TIME '10:00:00']) AS t",
      to: `${folder}/data_0.parquet`,
    });
    expect(await cliOutput(["rows", folder, "--format", "parquet"])).toBe(
      '{"t":"01:02:03.000004"}\n{"t":"10:00:00"}\n',
    );
    expect(
      (await cli(["export", folder, "--format", "parquet", "--to", folder, "--mode", "append"]))
        .err,
    ).toMatch(/column t is TIME/);
  });
});

describe("one Delta table, several writers", () => {
  test("we append to Spark's, past its checkpoint, and it goes on from there", async () => {
    const to = `${temporaryFolder()}/t`;
    const sql = (statement) =>
      peer("spark_sql", { statement: statement.replace("$T", `delta.\`${to}\``) });
    await peer("spark_write", { source: pictures, to, format: "delta", partition_by: ["label"] });
    await sql("ALTER TABLE $T SET TBLPROPERTIES (delta.checkpointInterval = 2)");
    await sql("DELETE FROM $T WHERE year = 2023");
    for (const version of "01") fs.rmSync(`${to}/_delta_log/${version.padStart(20, "0")}.json`);
    await append(more, to);
    expect(await append(pictures, to, "--only-new")).toMatch(/Wrote 1 row.*2 were already there/);
    expect(filesIn(to).filter((file) => file.startsWith("label=dog/"))).toHaveLength(1);
    await sql("OPTIMIZE $T");
    const all = byPath([...(await rowsOf(pictures)), ...(await rowsOf(more))]);
    expect([await sparkRows(to, "delta"), await rowsOf(to, "--format", "delta")]).toEqual([
      all,
      all,
    ]);

    await cliOutput(["export", more, "--to", to, "--as", "delta", "--mode", "overwrite"]);
    expect(await sparkRows(to, "delta")).toEqual(await rowsOf(more));
    expect((await sql("DESCRIBE HISTORY $T LIMIT 1"))[0]).toMatchObject({ operation: "WRITE" });
  });

  test("we append to that of delta-rs, past its checkpoint", async () => {
    const [source, to] = [await exported(pictures, "t.parquet"), `${temporaryFolder()}/t`];
    for (const mode of ["error", "overwrite"])
      await peer("table_write", {
        writer: "delta-rs",
        source,
        to,
        options: { mode, partition_by: ["year"] },
      });
    await peer("delta_checkpoint", { path: to });
    await append(more, to);
    expect(byPath((await peer("table_read", { reader: "delta-rs", path: to })).rows)).toEqual(
      byPath([...(await rowsOf(pictures)), ...(await rowsOf(more))]),
    );
  });

  test("a feature that Spark turned on, and that we lack, is refused by name", async () => {
    const to = await exported(pictures, "t", "--as", "delta");
    await peer("spark_sql", {
      statement: `ALTER TABLE delta.\`${to}\` ADD CONSTRAINT small CHECK (length < 5000)`,
    });
    const before = filesIn(to);
    expect(
      await cli(["export", more, "--to", to, "--as", "delta", "--mode", "append"]),
    ).toMatchObject({ status: 1, err: expect.stringContaining("checkConstraints") });
    expect(filesIn(to)).toEqual(before);
  });
});

describe("beside Spark's own files", () => {
  const [first, second] = [layOut(["a", "b"]), layOut(["c"])];

  test.each([
    ["append", 3],
    ["overwrite", 1],
  ])("Spark reads its folder after we %s its part file", async (mode, count) => {
    const path = `${temporaryFolder()}/t`;
    await peer("write_one_part", { source: first, path });
    const part = filesIn(path).find((name) => name.endsWith(".parquet"));
    await cliOutput(["export", second, "--to", `${path}/${part}`, "--mode", mode]);
    expect(await sparkRows(path, "parquet")).toHaveLength(count);
  });

  test("a streaming job's output takes no append", async () => {
    const path = `${temporaryFolder()}/t`;
    await peer("stream_to_parquet", { source: first, path });
    const { status, err } = await cli(["export", second, "--to", path, "--mode", "append"]);
    expect([status, err]).toEqual([1, expect.stringContaining("streaming job")]);
  });
});
