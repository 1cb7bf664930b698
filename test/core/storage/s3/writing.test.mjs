import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { read } from "../../../../src/core/library";
import { partBytes } from "../../../../src/core/storage/s3/partSizes";
import { createS3Storage } from "../../../../src/core/storage/s3/storage";
import { layOut } from "../../../support/files.mjs";
import { refusal, RESET, startS3 } from "./fakeS3.mjs";

async function save(name, to, format, mode = "error") {
  const table = await read.load(layOut([name]));
  return table.write.format(format).mode(mode).save(to);
}

async function contentsOf(path, format) {
  const rows = await (await read.format(format).load(path)).collect();
  return rows.map(({ content }) => Buffer.from(content).toString()).sort();
}

/** The first request that matches gets `fault`. */
function onceAt(s3, pattern, fault) {
  s3.fault = (request, carryOut) => {
    if (!pattern.test(request.line)) return undefined;
    s3.fault = undefined;
    return fault(carryOut, request);
  };
}

const loseReply = (carryOut) => carryOut() && RESET;

test.each([
  ["ignored", "ignores If-None-Match"],
  ["refused", "does not support If-None-Match"],
])(
  "where conditions are %s, a Delta append is refused before any upload",
  async (conditions, words) => {
    const s3 = await startS3();
    await save("a", "s3://b/t", "delta");
    const before = [...s3.objects.keys()];
    Object.assign(s3, { conditions, requests: [] });
    for (const to of ["s3://b/t", "s3://b/new"])
      await expect(save("b", to, "delta", "append")).rejects.toThrow(words);
    expect(s3.requests.filter(({ method }) => method === "POST")).toEqual([]);
    expect([...s3.objects.keys()]).toEqual(before);
  },
);

test("where conditions are ignored, a single writer goes on with a warning", async () => {
  await startS3([], { conditions: "ignored" });
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => {
    warn.mockRestore();
    delete process.env.AWS_S3_ALLOW_UNSAFE_RENAME;
  });
  await save("a", "s3://b/t", "delta");
  await save("b", "s3://b/t", "delta", "overwrite");
  process.env.AWS_S3_ALLOW_UNSAFE_RENAME = "true";
  await save("c", "s3://b/t", "delta", "append");
  expect(await contentsOf("s3://b/t", "delta")).toEqual(["b", "c"]);
  expect(warn.mock.calls.filter(([text]) => /ignores If-None-Match/.test(text))).toHaveLength(3);
});

test("Parquet needs no conditions, and still spares a file that appeared meanwhile", async () => {
  const s3 = await startS3([], { conditions: "refused" });
  await save("a", "s3://b/t.parquet", "parquet");
  expect(await contentsOf("s3://b/t.parquet", "parquet")).toEqual(["a"]);
  onceAt(s3, /partNumber/, () => void s3.objects.set("u.parquet", { bytes: Buffer.of(1) }));
  await expect(save("a", "s3://b/u.parquet", "parquet")).rejects.toThrow("PATH_ALREADY_EXISTS");
});

test.each(["kept", "refused"])(
  "where conditions are %s, an append to one file does not replace another's",
  async (conditions) => {
    const s3 = await startS3([], { conditions });
    const append = (name) => save(name, "s3://b/t.parquet", "parquet", "append");
    await append("a");
    onceAt(s3, /^POST.*uploadId/, () => append("b").then(() => undefined));
    await expect(append("c")).rejects.toThrow("nothing was appended");
    expect(await contentsOf("s3://b/t.parquet", "parquet")).toEqual(["a", "b"]);
  },
);

test("an append whose marker is refused has still succeeded", async () => {
  const s3 = await startS3();
  await save("a", "s3://b/t", "parquet");
  expect(s3.objects.has("t/_SUCCESS")).toBe(true);
  onceAt(s3, /^PUT.*_SUCCESS/, () => refusal(403, "AccessDenied"));
  const warned = once(process, "warning");
  await save("b", "s3://b/t", "parquet", "append");
  expect((await warned)[0].message).toMatch(/complete, but .*_SUCCESS could not be written/);
  expect(await contentsOf("s3://b/t", "parquet")).toEqual(["a", "b"]);
});

test("racing appends all land, without the right to delete", async () => {
  await startS3([], { fault: ({ method }) => method === "DELETE" && refusal(403, "AccessDenied") });
  await Promise.all([..."abcd"].map((name) => save(name, "s3://b/t", "delta", "append")));
  expect(await contentsOf("s3://b/t", "delta")).toEqual([..."abcd"]);
});

test.each([
  ["parquet", "t.parquet", /^POST.*uploadId/],
  ["parquet", "t", /^POST.*uploadId/],
  ["delta", "t", /^POST.*uploadId/],
  ["delta", "t", /^PUT.*probe/],
  ["delta", "t", /^PUT.*_delta_log/],
])("%s at %s survives a lost reply to %s", async (format, name, pattern) => {
  const s3 = await startS3();
  for (const [file, mode] of [
    ["a", "error"],
    ["b", "append"],
  ]) {
    onceAt(s3, pattern, loseReply);
    await save(file, `s3://b/${name}`, format, mode);
    expect(s3.fault).toBeUndefined();
  }
  expect(await contentsOf(`s3://b/${name}`, format)).toEqual(["a", "b"]);
});

test("after a lost request, another's object is not taken for our own", async () => {
  const s3 = await startS3();
  const theirs = (_, { key }) => s3.objects.set(key, { bytes: Buffer.of(1) }) && RESET;
  onceAt(s3, /^POST.*uploadId/, theirs);
  await expect(save("a", "s3://b/t.parquet", "parquet")).rejects.toThrow("PATH_ALREADY_EXISTS");
  const storage = createS3Storage({});
  onceAt(s3, /^PUT/, theirs);
  expect(await storage.createExclusive("s3://b/theirs", Buffer.of(1))).toBe(false);
  onceAt(s3, /^PUT/, loseReply);
  expect(await storage.createExclusive("s3://b/ours", Buffer.of(1))).toBe(true);
  onceAt(s3, /^PUT/, () => refusal(409, "ConditionalRequestConflict"));
  expect(await storage.createExclusive("s3://b/busy", Buffer.of(1))).toBe(true);
});

test.each([
  ["b", { objectLock: true }],
  ["b--usw2-az1--x-s3", { directory: true }],
])("the bucket %s with %o takes both formats", async (bucket, quirks) => {
  const s3 = await startS3([], quirks);
  for (const format of ["parquet", "delta"]) {
    for (const name of "ab") await save(name, `s3://${bucket}/x/${format}`, format, "append");
    expect(await contentsOf(`s3://${bucket}/x/${format}`, format)).toEqual(["a", "b"]);
  }
  const prefixes = s3.requests.map(({ query }) => query.prefix ?? "/");
  if (quirks.directory) expect(prefixes.filter((prefix) => !prefix.endsWith("/"))).toEqual([]);
});

test.each([
  [50e9, undefined],
  [300e9, 120e9],
  [4e12, 4e12],
])("%d bytes go in equal parts when %s are expected", (bytes, expected) => {
  const count = Math.ceil(bytes / partBytes(0, expected));
  expect(count).toBeLessThanOrEqual(10_000);
  expect(partBytes(count - 1, expected)).toBe(partBytes(0, expected));
});

test("an upload takes its part size from what is expected", async () => {
  const s3 = await startS3();
  const stage = await createS3Storage({}).stage("s3://b/t", "create");
  const sink = await stage.create("", 27e9);
  await sink.write([Buffer.alloc(9e6 + 1)]);
  await sink.end();
  expect([...s3.uploads.values()][0].parts.map(({ length }) => length)).toEqual([9e6, 1]);
});
