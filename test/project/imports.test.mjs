import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";

function checkImports(files) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "binaryfile-imports-"));
  onTestFinished(() => fs.rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries({ "webview/main.tsx": "", ...files })) {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
    fs.writeFileSync(path.join(cwd, name), text);
  }
  const script = path.join(PROJECT, "scripts/imports.mjs");
  return spawnSync(process.execPath, [script], { cwd, encoding: "utf8" });
}

test("an import that points down passes", () => {
  const files = { "src/cli/a.ts": 'import "../core/base/b";', "src/core/base/b.ts": "" };
  expect(checkImports(files)).toMatchObject({ status: 0, stderr: "" });
});

test("every kind of breach fails the lint, by name", () => {
  const { status, stderr } = checkImports({
    "src/cli/top.ts": "export type Top = 1;",
    "src/core/base/typeOnly.ts": 'import type { Top } from "../../cli/top";',
    "src/core/base/lazy.ts": 'export const top = () => import("../../cli/top");',
    "src/session/beside.ts": 'import "../cli/top";',
    "webview/page.tsx": 'import "../src/core/base/lazy";',
    "src/core/loose.ts": "",
    "src/core/scan/a.ts": 'import "./b";',
    "src/core/scan/b.ts": 'import "./a";',
    "src/core/storage/all.ts": 'import "./s3/client";',
    "src/core/storage/port.ts": "",
    "src/core/storage/s3/client.ts": 'import "../port";',
  });
  expect(status).toBe(1);
  expect(stderr.trim().split("\n").sort()).toEqual([
    "A circle: src/core/scan/a.ts -> src/core/scan/b.ts -> src/core/scan/a.ts",
    "A circle: src/core/storage -> src/core/storage/s3 -> src/core/storage",
    "src/core/base/lazy.ts may not import src/cli/top.ts.",
    "src/core/base/typeOnly.ts may not import src/cli/top.ts.",
    "src/core/loose.ts is in no room.",
    "src/session/beside.ts may not import src/cli/top.ts.",
    "webview/page.tsx may not import src/core/base/lazy.ts.",
  ]);
});
