import { randomBytes } from "node:crypto";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { answerTo, ARCHIVE_CASES, argumentsOf, CASES, expectedAnswer } from "../support/cases.mjs";
import { cli, cliOutput, jsonLines } from "../support/cli.mjs";
import { layOut } from "../support/files.mjs";
import { quadrants } from "../support/pictures.mjs";
import { useWorkbench } from "../support/workbench.mjs";
import { breakOffBody, dropConnection, refusal, SECRET, useS3 } from "./support/s3.mjs";

const s3 = useS3();
const run = (args, env) => cli(args, { env: { ...s3.env, ...env } });
const output = (...args) => cliOutput(args, { env: s3.env });
const rowsOf = async (...args) => jsonLines(await output("rows", ...args));
const contentsOf = async (...args) =>
  (await rowsOf(...args))
    .map(({ content }) => atob(content))
    .sort()
    .join("");
const named = (...keys) => Object.fromEntries(keys.map((key) => [key, path.basename(key)]));
const lines = () => s3.requests.map(({ line }) => line);
const UNSIGNED = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };

describe("the recorded layouts that S3 can hold", () => {
  // It has no links, sets the times itself, and has no other spelling of a path. moto takes no newline in a key.
  const fits = ({ files, load, options = {}, show }) =>
    !show &&
    !files.some((file) => typeof file.link === "string" || /\n/.test(file)) &&
    load.every((each) => /^\$ROOT\/(?!.*(\/\/|\/\.\.?(\/|$)))/.test(each)) &&
    !/modified|file:/i.test(JSON.stringify(options));
  const timeless = (row) =>
    row
      .replace(/("(modificationTime|file_modification_time)"):"[^"]*"/gi, "$1")
      .replace(/file:\/*\$ROOT/g, "$$ROOT");
  const comparable = ({ rows, ...rest }) => ({ ...rest, rows: rows?.map(timeless) });

  test.concurrent.for([...CASES, ...ARCHIVE_CASES].filter(fits))(
    "$name",
    async (recorded, { expect }) => {
      const objects = recorded.files
        .map((file) => (typeof file === "string" ? { path: file } : file))
        .map(({ path: key, text = key.endsWith("/") ? "" : path.basename(key), base64 }) => [
          key,
          base64 ? Buffer.from(base64, "base64") : text,
        ]);
      const root = `s3a://${await s3.bucket(Object.fromEntries(objects))}`;
      const answer = await answerTo(
        recorded,
        argumentsOf(recorded, root),
        (out) => out.replaceAll(root, () => "$ROOT"),
        s3.env,
      );
      expect(comparable(answer)).toEqual(comparable(expectedAnswer(recorded, expect)));
    },
  );
});

describe("reading", () => {
  test("odd keys survive, the scheme is kept, and markers and neighbours are not rows", async () => {
    const keys = ["a b+c.png", "100%.png", "%41.png", "x#y?z.png", "ü\u00a0😀.png", "tab\t&<.png"];
    const bucket = await s3.bucket({
      ...named(...keys.map((key) => `img/${key}`), "img2/other.png", "img.png"),
      "img/": "",
      "img/old_$folder$": "",
    });
    for (const scheme of ["s3", "s3a", "s3n"]) {
      const rows = await rowsOf(`${scheme}://${bucket}/img`);
      expect(rows.map((row) => row.path).sort()).toEqual(
        keys.map((key) => `${scheme}://${bucket}/img/${key}`).sort(),
      );
      expect(rows.map(({ content }) => Buffer.from(content, "base64").toString()).sort()).toEqual(
        keys.toSorted(),
      );
    }
    expect(await output("explain", `s3://${bucket}/img`, "--json")).toBe("");
  });

  test("facts take a few ranges of an object, and one that is refused is not passed over", async () => {
    const jpeg = await quadrants(300, 200).jpeg().toBuffer();
    const comment = Buffer.concat([Buffer.of(0xff, 0xfe, 0xff, 0xff), Buffer.alloc(0xffff - 2)]);
    const late = [jpeg.subarray(0, 2), comment, comment, jpeg.subarray(2), Buffer.alloc(4e6)];
    const root = `s3://${await s3.bucket({ "a.jpg": jpeg, "b.jpg": Buffer.concat(late) })}`;
    const flags = [root, "--select", "_media.width"];
    expect(await rowsOf(...flags)).toEqual([{ width: 300 }, { width: 300 }]);
    const reads = s3.requests.filter(({ line }) => /^GET .*b\.jpg/.test(line));
    const ends = reads.map(({ headers }) => Number(headers.range.split("-")[1]));
    expect(Math.max(...ends)).toBeLessThan(1e6);
    s3.inject(/^GET .*a\.jpg/, refusal(404, "NoSuchKey"));
    expect((await run(["rows", ...flags])).err).toMatch(/FILE_NOT_EXIST.*a\.jpg/);
    const lenient = [...flags, "--option", "ignoreMissingFiles=true"];
    expect(await rowsOf(...lenient)).toEqual([{ width: 300 }]);
  });

  test("a listing pages, asks nothing of each object, and lists only what a glob needs", async () => {
    const bucket = await s3.bucket(
      named(
        ...Array.from({ length: 1100 }, (_, i) => `d/year=2024/${i}`),
        "d/year=2023/a",
        "d/year=1999/b",
      ),
    );
    expect(await output("count", `s3://${bucket}/d`, "--where", "length>0")).toBe("1102\n");
    expect([
      lines().length,
      lines().filter((line) => line.includes("continuation-token")).length,
    ]).toEqual([6, 0]);
    s3.requests = [];
    expect(await contentsOf(`s3://${bucket}/d/year=1*`)).toBe("b");
    expect(lines().filter((line) => /year=20|prefix=d\/(&|$)/.test(line))).toEqual([]);
  });

  test("images are decoded and checked", async () => {
    const png = await quadrants().png().toBuffer();
    const root = `s3://${await s3.bucket({ "k=1/a.png": png, "k=2/b.png": png, "k=2/c.png": png.subarray(0, 90) })}`;
    expect(await rowsOf(root, "--format", "image", "--select", "image.width,k")).toEqual([
      { width: 96, k: 1 },
      { width: 96, k: 2 },
      { width: -1, k: 2 },
    ]);
    const { status, out } = await run(["check", root, "--json"]);
    expect([
      status,
      jsonLines(out)
        .map(({ problem, across }) => [problem, across])
        .sort(),
    ]).toEqual([
      3,
      [
        ["corrupt", undefined],
        ["duplicate", ["k"]],
      ],
    ]);
  });

  test("a public bucket is read unsigned, without credentials or on request", async () => {
    const root = `s3://${await s3.bucket(named("a"), "public-read")}`;
    expect((await run(["rows", root, "--select", "content"], UNSIGNED)).out).toBe(
      '{"content":"YQ=="}\n',
    );
    expect(await contentsOf(root, "--option", "anonymous=true")).toBe("a");
    expect(s3.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  });

  test("a profile gives the credentials, region and endpoint, and no secret reaches the code", async () => {
    const config = `[profile minio]\nregion=eu-west-2\nendpoint_url=${s3.endpoint}\naws_access_key_id=FROMPROFILE\naws_secret_access_key=${SECRET}\n`;
    const env = {
      ...UNSIGNED,
      AWS_ENDPOINT_URL: undefined,
      AWS_PROFILE: "minio",
      AWS_CONFIG_FILE: `${layOut({ config })}/config`,
    };
    const root = `s3a://${await s3.bucket(named("a"))}`;
    const { out } = await run(["code", root], env);
    expect([out.includes(root), out.includes(SECRET)]).toEqual([true, false]);
    expect(s3.requests[0].headers.authorization).toMatch(
      /Credential=FROMPROFILE\/\d+\/eu-west-2\//,
    );
    expect(await run(["count", root], { AWS_PROFILE: "mistyped", ...UNSIGNED })).toMatchObject({
      status: 1,
      err: expect.stringMatching(/^Cannot get credentials.*mistyped/),
    });
  });
});

describe("faults", () => {
  const TARGETS = [
    ["a listing", /^GET (?!.*max-keys).*prefix=d\//, ""],
    ["a read", /^GET \S*\/d\/k=2\/b/, "/k=2"],
  ];
  const twoFolders = async () =>
    `s3://${await s3.bucket({ "d/k=1/a": "aaaa", "d/k=2/b": "bbbb" })}/d`;

  describe.each(TARGETS)("during %s", (_, pattern, below) => {
    test.each([
      ["throttling", refusal(503, "SlowDown")],
      ["a server error", refusal(500, "InternalError")],
      ["a dropped connection", dropConnection],
      ["a body that breaks off", breakOffBody],
    ])("%s is retried", async (_, fault) => {
      s3.inject(pattern, fault, 2);
      expect(await contentsOf(await twoFolders())).toBe("aaaabbbb");
      expect(lines().filter((line) => pattern.test(line))).toHaveLength(3);
    });

    test.each([
      [/access is denied/, refusal(403, "AccessDenied")],
      [/credentials have expired/, refusal(400, "ExpiredToken")],
      [/access key is not known/, refusal(403, "InvalidAccessKeyId")],
      [
        /another region.*eu-west-1/,
        refusal(400, "AuthorizationHeaderMalformed", "<Region>eu-west-1</Region>"),
      ],
      [/throttling/, refusal(503, "SlowDown")],
      [/connection kept failing/, dropConnection],
      [/connection kept failing/, breakOffBody],
    ])("one that lasts ends in %s, not in a short table", async (message, fault) => {
      s3.inject(pattern, fault);
      const root = await twoFolders();
      const { status, err } = await run(["rows", root], { AWS_MAX_ATTEMPTS: "2" });
      expect([status, err]).toEqual([1, expect.stringMatching(message)]);
      expect(err).toMatch(new RegExp(`^(?![^]*(AKIA|\\n +at )).*${root}${below}`));
    });
  });

  test("a bucket in another region is followed there", async () => {
    s3.inject(
      /^GET/,
      (response) =>
        refusal(301, "PermanentRedirect")(response.setHeader("x-amz-bucket-region", "eu-west-1")),
      1,
    );
    expect(await contentsOf(await twoFolders())).toBe("aaaabbbb");
    expect(s3.requests.at(-1).headers.authorization).toContain("/eu-west-1/");
  });

  test("a missing bucket, and a missing path, are named", async () => {
    expect((await run(["count", "s3://no-such-bucket/x"])).err).toMatch(
      /s3:\/\/no-such-bucket\/x: the bucket does not exist/,
    );
    expect((await run(["count", `${await twoFolders()}2`])).err).toMatch(
      /^\[PATH_NOT_FOUND\].*\/d2/,
    );
  });
});

describe("writing", () => {
  test.each([
    ["parquet", "t.parquet"],
    ["parquet", "t"],
    ["delta", "t"],
  ])("%s at %s has the save modes", async (format, name) => {
    const bucket = await s3.bucket(named("in/k=é 1+1/a", "t2/keep"));
    const to = `s3://${bucket}/${name}`;
    const save = (source, mode, ...more) =>
      run([
        "export",
        source,
        "--to",
        to,
        "--as",
        format,
        "--mode",
        mode,
        ...(name === "t" ? ["--partition-by", "k"] : []),
        ...more,
      ]);
    await save(`s3://${bucket}/in`, "error");
    expect((await save(layOut(["k=x/b"]), "error")).err).toContain("PATH_ALREADY_EXISTS");
    await save(layOut(["k=x/c"]), "append");
    expect((await save(`s3://${bucket}/in`, "append", "--only-new")).out).toMatch(
      /1 was already there/,
    );
    expect(await contentsOf(to, "--format", format)).toBe("ac");
    await save(layOut(["k=y/d"]), "overwrite");
    expect([
      await contentsOf(to, "--format", format),
      await contentsOf(`s3://${bucket}/t2`),
      await s3.uploadsIn(bucket),
    ]).toEqual(["d", "keep", []]);
  });

  test("a Hugging Face dataset and its card have the save modes", async () => {
    const bucket = await s3.bucket(
      named("in/train/cat/a.png", "in/train/dog/b.png", "in/test/cat/c.png", "in/test/fox/d.png"),
    );
    const to = `s3://${bucket}/t`;
    const flags = ["--to", to, "--as", "huggingface", "--auto", "--relative-paths", "--mode"];
    const save = async (split, ...mode) =>
      (await run(["export", `s3://${bucket}/in/${split}`, ...flags, ...mode])).out;
    await save("train", "error");
    expect(await save("test", "append", "--only-new")).toContain(
      "test (2). 3 classes: cat, dog, fox.",
    );
    expect(await save("test", "append", "--only-new")).toContain("2 were already there");
    expect(await save("test", "overwrite")).toContain("2 classes: cat, fox.");
    expect((await run(["count", to, "--format", "parquet"])).out).toBe("2\n");
  });

  test("overwrite refuses a source, by any scheme, and other people's objects", async () => {
    const bucket = await s3.bucket(named("in/a", "notes/plan.txt"));
    const refusalOf = async (name) =>
      (
        await run([
          "export",
          `s3://${bucket}/in`,
          "--to",
          `s3a://${bucket}/${name}`,
          "--mode",
          "overwrite",
        ])
      ).err;
    expect([await refusalOf("in"), await refusalOf("notes")]).toEqual([
      expect.stringMatching(/which this export reads/),
      expect.stringMatching(/plan.txt/),
    ]);
  });

  test("a large upload goes in parts, and one that fails is aborted", async () => {
    const bytes = randomBytes(20e6);
    const [source, bucket] = [layOut({ large: bytes }), await s3.bucket()];
    await output("export", source, "--to", `s3://${bucket}/t.parquet`);
    expect(lines().filter((line) => /^PUT.*partNumber/.test(line))).toHaveLength(3);
    await output("export", `s3://${bucket}/t.parquet`, "--to", `s3://${bucket}/again.parquet`);
    const [outer] = await rowsOf(`s3://${bucket}/again.parquet`, "--format", "parquet");
    expect(Buffer.from(outer.content, "base64").includes(bytes)).toBe(true);

    s3.inject(/^PUT.*partNumber=2/, refusal(403, "AccessDenied"));
    expect(
      (
        await run([
          "export",
          layOut({ other: bytes }),
          "--to",
          `s3://${bucket}/t.parquet`,
          "--mode",
          "overwrite",
        ])
      ).err,
    ).toMatch(/t.parquet: access is denied/);
    expect([await s3.uploadsIn(bucket), await s3.keysIn(bucket)]).toEqual([
      [],
      ["again.parquet", "t.parquet"],
    ]);
    expect(
      await rowsOf(`s3://${bucket}/t.parquet`, "--format", "parquet", "--select", "path"),
    ).toEqual([{ path: `file:${source}/large` }]);
  });

  test("a Delta commit that loses a race, or its answer, lands exactly once", async () => {
    const to = `s3://${await s3.bucket()}/t`;
    const append = (name) =>
      output("export", layOut([name]), "--to", to, "--as", "delta", "--mode", "append");
    await append("a");
    s3.inject(/^PUT.*_delta_log/, () => append("b"), 1);
    await append("c");
    s3.inject(
      /^PUT.*_delta_log/,
      (response, forward) => forward().then(() => response.destroy()),
      1,
    );
    await append("d");
    expect(await contentsOf(to, "--format", "delta")).toBe("abcd");
    expect(
      s3.requests
        .filter(({ line }) => /^PUT.*_delta_log/.test(line))
        .map(({ headers }) => headers["if-none-match"]),
    ).toEqual(Array(6).fill("*"));
  });

  test("a Delta checkpoint spares the commits before it, and one that is refused is only a warning", async () => {
    const metaData = {
      id: "table",
      format: { provider: "parquet" },
      schemaString:
        '{"type":"struct","fields":[{"name":"content","type":"binary","nullable":true}]}',
      partitionColumns: [],
      configuration: { "delta.checkpointInterval": "1" },
    };
    const actions = [{ protocol: { minReaderVersion: 1, minWriterVersion: 2 } }, { metaData }];
    const log = actions.map((action) => JSON.stringify(action)).join("\n");
    const to = `s3://${await s3.bucket({ [`t/_delta_log/${"0".repeat(20)}.json`]: log })}/t`;
    const flags = ["--to", to, "--as", "delta", "--mode", "append", "--select", "content"];
    const append = (name) => run(["export", layOut([name]), ...flags]);
    for (const name of "ab") expect(await append(name)).toMatchObject({ status: 0, err: "" });
    s3.inject(/^PUT.*checkpoint\.parquet/, refusal(403, "AccessDenied"), 1);
    expect(await append("c")).toMatchObject({
      status: 0,
      err: expect.stringContaining("its checkpoint failed"),
    });
    s3.requests.length = 0;
    expect(await contentsOf(to, "--format", "delta")).toBe("abc");
    expect(lines().filter((line) => /^GET.*\.json/.test(line))).toHaveLength(1);
    expect(lines().join()).toContain("2.checkpoint.parquet");
  });

  test("an upload whose last answer is lost still counts", async () => {
    const to = `s3://${await s3.bucket()}/t.parquet`;
    s3.inject(
      /^POST.*uploadId/,
      (response, forward) => forward().then(() => response.destroy()),
      1,
    );
    await output("export", layOut(["a"]), "--to", to);
    expect(await contentsOf(to, "--format", "parquet")).toBe("a");
  });
});

describe("in the panel", () => {
  const code = useWorkbench(layOut(["a"]), () => ({
    env: { ...s3.env, AWS_ENDPOINT_URL: undefined },
    // Only the proxy setting leads to moto.
    settings: { "binaryFile.s3.endpoint": "http://store.test", "http.proxy": s3.endpoint },
  }));

  test("rows stream in while a slow listing runs, and Cancel keeps them", async () => {
    const bucket = await s3.bucket(named("k=1/a", "k=2/b"));
    // Without flat listings, each folder is asked for by itself.
    s3.inject(/^GET (?!.*(delimiter|max-keys))/, refusal(403, "AccessDenied"));
    s3.inject(/prefix=k=1\//, () => sleep(500));
    s3.inject(/prefix=k=2\//, () => new Promise(() => {}));
    await code.openPath(`s3://${bucket}`);
    await code.see(/Listing: \d+ found/);
    await expect.poll(code.names).toEqual(["a"]);
    await code.button("Cancel").click();
    await code.see("these are only some of the rows");
  });

  test("the panel says that it waits, and Cancel ends the wait", async () => {
    const bucket = await s3.bucket(named("a"));
    s3.inject(/^GET/, refusal(503, "SlowDown"));
    await code.openPath(`s3://${bucket}`);
    await code.see(/Waiting for S3: it is throttling/);
    await code.button("Cancel").click();
    await code.panel.getByText(/Waiting for S3/).waitFor({ state: "detached" });
  });

  test("a glob opens with thumbnails and partitions, and exports beside itself", async () => {
    const png = await quadrants().png().toBuffer();
    const bucket = await s3.bucket({
      "pets/label=cat/a 1.png": png,
      "pets/label=dog/b+.png": png,
      "pets/label=dog/c.png": png,
    });
    await code.openPath(`s3://${bucket}/pet?`);
    await code.expectPictures(3);
    await code.button("dog, 2 rows").click();
    await code.expectStatus(/^2 of 3 rows/);
    await code.button("Export to Parquet").click();
    await code.answer("Export: Destination", `s3://${bucket}/dogs.parquet`);
    await code.see(/Wrote 2 rows/);
    await code.button("Open").click();
    await code.page.getByRole("tab", { name: /^dogs.parquet/, selected: true }).waitFor();
    await code.expectStatus(/^2 rows/);
    await code.expectPictures(2);
    expect(code.profileFilesHolding(SECRET)).toEqual([]);
  });
});
