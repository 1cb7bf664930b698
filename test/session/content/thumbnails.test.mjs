import fs from "node:fs";
import { expect, test } from "vitest";
import { newestFirst } from "../../../src/session/content/newestFirst";
import { createThumbnailCache } from "../../../src/session/content/thumbnailCache";
import { temporaryFolder } from "../../support/files.mjs";

test("the newest request goes first, and a cancelled one never starts", async () => {
  const [gate, started] = [newestFirst(1), []];
  const controllers = [0, 1, 2, 3].map(() => new AbortController());
  const all = Promise.allSettled(
    controllers.map(({ signal }, i) => gate(async () => started.push(i), signal)),
  );
  controllers[2].abort();
  await all;
  expect(started).toEqual([0, 3, 1]);
});

test("the cache stays under its limit, and keeps what is in use", async () => {
  const folder = temporaryFolder();
  const cache = createThumbnailCache({ folder, bytes: 200_000 });
  const preview = { hex: "x".repeat(8000) };
  for (let i = 0; i < 100; i++) {
    await cache.put(`key ${i}`, preview);
    await cache.get("key 0");
    expect(
      fs.readdirSync(folder).reduce((sum, name) => sum + fs.statSync(`${folder}/${name}`).size, 0),
    ).toBeLessThanOrEqual(200_000);
  }
  expect(await Promise.all(["key 0", "key 1", "key 99"].map(cache.get))).toEqual([
    preview,
    undefined,
    preview,
  ]);
});
