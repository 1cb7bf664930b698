// Bundles each runtime's entry into dist/. `--debug` adds source maps.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import esbuild from "esbuild";
import { compileWasm } from "./assemble.mjs";
import { writeNotices } from "./notices.mjs";
import { allVendored } from "./vendored/index.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = path.join(root, "dist");
const inRoot = (file) => path.join(root, file);
const debugging = process.argv.includes("--debug");

const ENTRIES = {
  extension: "src/extension/main.ts",
  session: "src/programs/session.ts",
  cli: "src/programs/cli.ts",
  index: "src/core/library/index.ts",
  worker: "src/programs/worker.ts",
  decoder: "src/programs/decoder.ts",
  publisher: "src/programs/publisher.ts",
};

const VENDORED = allVendored("modules");
const vendorName = (module) => module.replace(/^@/, "").replaceAll("/", "-");

const wasmFolder = inRoot("node_modules/@img/sharp-wasm32/lib");
const wasmLoader = fs.readdirSync(wasmFolder).find((name) => name.endsWith(".js"));

const plugin = (name, filter, resolve) => ({
  name,
  setup: (build) => build.onResolve({ filter }, resolve),
});
const useVendored = plugin("vendored", new RegExp(`^(${VENDORED.join("|")})$`), ({ path }) => ({
  path: `./vendor/${vendorName(path)}.js`,
  external: true,
}));
// sharp's own loader prefers the native binary. The wasm one starts its threads from its own file, so it stays apart.
const useWasm = plugin("wasm", /^\.\/sharp\.cjs$/, () => ({
  path: `./${wasmLoader}`,
  external: true,
}));

const common = { absWorkingDir: root, bundle: true, metafile: true, logLevel: "warning" };
const forNode = {
  ...common,
  platform: "node",
  target: "node20",
  format: "cjs",
  supported: { "dynamic-import": false },
};
const forVendor = {
  ...forNode,
  minify: true,
  keepNames: true,
  outdir: "dist/vendor",
  legalComments: "none",
};

const ours = [
  {
    ...forNode,
    entryPoints: ENTRIES,
    outdir: "dist",
    sourcemap: debugging,
    // Each process and thread parses its whole bundle as it starts. Names stay, for stack traces.
    minifyWhitespace: !debugging,
    lineLimit: 500,
    external: ["vscode", "sharp"],
    define: { BUNDLE_FOLDER: "__dirname" },
    plugins: [useVendored],
  },
  {
    ...common,
    entryPoints: { webview: "webview/main.tsx" },
    outdir: "dist",
    target: "chrome120",
    minify: !debugging,
    sourcemap: debugging && "inline",
    loader: { ".ttf": "file" },
    assetNames: "[name]",
  },
];

const vendors = [
  {
    ...forVendor,
    entryPoints: Object.fromEntries(
      VENDORED.map((module) => [
        vendorName(module),
        module === "sharp-wasm" ? "./node_modules/sharp/dist/index.cjs" : module,
      ]),
    ),
    external: ["@img/sharp-*", "@img/sharp-wasm32/versions", ...allVendored("external")],
    plugins: [useWasm, ...allVendored("plugins")],
  },
  { ...forVendor, keepNames: false, entryPoints: [path.join(wasmFolder, wasmLoader)] },
];

/** One character past ASCII makes a bundle half again as slow to load, and esbuild leaves those of regular expressions. */
function escapeBeyondAscii(file) {
  const code = fs.readFileSync(file, "utf8");
  if (/String\.raw`[^`]*[\u0080-\uFFFF]/.test(code))
    throw new Error(`${file} has a raw template beyond ASCII, which escaping would change.`);
  const escape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  fs.writeFileSync(file, code.replace(/[\u0080-\uFFFF]/g, escape));
}

function writeLibraryExtras() {
  fs.writeFileSync(
    path.join(dist, "index.mjs"),
    'import library from "./index.js";\nexport const { read, BinaryFileError } = library;\n',
  );
  fs.writeFileSync(
    path.join(dist, "cli.js"),
    `#!/usr/bin/env node\n${fs.readFileSync(path.join(dist, "cli.js"), "utf8")}`,
  );
  fs.chmodSync(path.join(dist, "cli.js"), 0o755);
  execFileSync(
    process.execPath,
    [inRoot("node_modules/typescript/bin/tsc"), "-p", inRoot("tsconfig.library.json")],
    { stdio: "inherit" },
  );
}

fs.rmSync(dist, { recursive: true, force: true });
const results = await Promise.all([...vendors, ...ours].map((options) => esbuild.build(options)));
for (const name of Object.keys(ENTRIES)) escapeBeyondAscii(path.join(dist, `${name}.js`));
for (const name of fs.readdirSync(wasmFolder).filter((name) => name.endsWith(".wasm"))) {
  fs.copyFileSync(path.join(wasmFolder, name), path.join(dist, "vendor", name));
}
await compileWasm(root, "jpeg", path.join(dist, "vendor"));
const copied = allVendored("files").map((file) => `node_modules/${file}`);
for (const file of copied) {
  fs.copyFileSync(inRoot(file), path.join(dist, "vendor", path.basename(file)));
}
writeNotices(
  root,
  [...copied, ...results.flatMap(({ metafile }) => Object.keys(metafile.inputs))],
  path.join(dist, "THIRD-PARTY-NOTICES.txt"),
);
writeLibraryExtras();
