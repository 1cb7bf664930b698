import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const inProject = (file) => fileURLToPath(new URL(file, import.meta.url));
const SLOW = ["e2e", "interop", "install", "windows"];

const env = {
  TZ: "UTC",
  // Spark's jobs here are so short that Java's optimising compiler costs more than it saves.
  JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m",
};

const project = (name, test) => ({
  // The sources under test start their threads and processes from the built bundles.
  define: { BUNDLE_FOLDER: JSON.stringify(inProject("dist")) },
  resolve: { alias: { "sharp-wasm": inProject("dist/vendor/sharp-wasm.js") } },
  test: { name, env, setupFiles: ["test/support/setup.mjs"], ...test },
});

export default defineConfig({
  test: {
    projects: [
      project("unit", {
        include: ["test/**/*.test.mjs"],
        exclude: SLOW.map((name) => `test/${name}/**`),
        testTimeout: 120_000,
        hookTimeout: 120_000,
        expect: { poll: { timeout: 20_000 } },
        maxWorkers: 2,
      }),
      ...SLOW.map((name, i) =>
        project(name, {
          include: [`test/${name}/*.test.mjs`],
          fileParallelism: false,
          sequence: { groupOrder: i + 1 },
          testTimeout: name === "e2e" ? 120_000 : 600_000,
          // VS Code's own menus and dialogs lose a click now and then. The report marks a test that ran twice.
          retry: name === "e2e" ? 1 : 0,
          hookTimeout: 900_000,
          expect: { poll: { timeout: 20_000 } },
        }),
      ),
    ],
  },
});
