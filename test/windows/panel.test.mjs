import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { CLI, cliOutput, jsonLines } from "../support/cli.mjs";
import { BLUE, GREEN, quadrants, quarterColours, RED, WHITE } from "../support/pictures.mjs";
import {
  windowsFolder,
  windowsNodeOutput,
  windowsPath,
  windowsRowPath,
} from "../support/windows.mjs";

const HOST = fileURLToPath(new URL("panelHost.cjs", import.meta.url));

test("a panel's process gives rows, a thumbnail and an export, and ends with its host's channel", async () => {
  const picture = await quadrants(400, 300).jpeg({ quality: 95 }).toBuffer();
  const root = windowsFolder({ "photos [é]/k=1/猫.jpg": picture, "photos [é]/k=2/b.txt": "b" });
  // As in the VSIX, no native sharp is near, so the WebAssembly build draws.
  fs.cpSync(path.dirname(CLI), `${root}/dist`, { recursive: true });
  const names = ["dist/session.js", "photos [é]", "cache", "out.parquet"];
  const files = [HOST, ...names.map((name) => `${root}/${name}`)];

  const { phase, rows, thumbnail } = JSON.parse(await windowsNodeOutput(files.map(windowsPath)));
  expect(phase).toBe("ready");
  expect(rows.map(({ cells }) => cells[0].text)).toEqual(["k=1/猫.jpg", "k=2/b.txt"]);
  expect(await quarterColours(Buffer.from(thumbnail, "base64"))).toEqual([RED, GREEN, BLUE, WHITE]);
  const exported = await cliOutput(["rows", `${root}/out.parquet`, "--format", "parquet"]);
  expect(jsonLines(exported)).toMatchObject([
    { path: windowsRowPath(`${root}/photos [é]/k=1/猫.jpg`), content: picture.toString("base64") },
    { path: windowsRowPath(`${root}/photos [é]/k=2/b.txt`), k: 2 },
  ]);
});
