// Each kind has the same preview from a disk, from a table's cell and from S3.
import { expect, test, vi } from "vitest";
import { cliOutput } from "../support/cli.mjs";
import { layOut } from "../support/files.mjs";
import { png, tiff } from "../support/rasters.mjs";
import { fixture } from "../support/scans.mjs";
import { openSession } from "../support/session.mjs";
import { useS3 } from "./support/s3.mjs";

const s3 = useS3();
const FIXTURES = ["two-pages.pdf", "photo.heic", "frames.dcm", "tone.flac", "fading.webm"];
const files = {
  ...Object.fromEntries(FIXTURES.map((name) => [name, fixture(name)])),
  // More than is sent to a decoder with its job, so the rest is read by ranges.
  "deep.tif": tiff({
    Class: Uint16Array,
    width: 600,
    height: 600,
    tile: 128,
    at: (x, y) => (x * y) % 999,
  }),
  "mask.png": png({ at: (x) => x >> 4 }),
  "notes.csv": "a,b\n1,2\n",
};

async function previewsOf(path) {
  const view = await (await openSession(path, { adjustOptions: false })).view();
  const previews = {};
  for (const [position, name] of view.names.entries())
    previews[name] = await view.preview(position);
  return previews;
}

test("a disk, Parquet, Delta and S3 agree", async () => {
  const root = layOut(files);
  const ofDisk = await previewsOf(root);
  const shown = Object.values(ofDisk).filter(
    (each) => each.image ?? each.lines ?? each.facts?.duration,
  );
  expect(shown).toHaveLength(Object.keys(files).length);

  for (const format of ["parquet", "delta"]) {
    const table = `${layOut({})}/table`;
    await cliOutput(["export", root, "--to", table, "--as", format]);
    expect(await previewsOf(table)).toEqual(ofDisk);
  }
  for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);
  expect(await previewsOf(`s3://${await s3.bucket(files)}`)).toEqual(ofDisk);
});
