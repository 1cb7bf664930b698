import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const forbid = (files, ...patterns) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: patterns.map(([regex, message]) => ({ regex, message })) },
    ],
  },
});
const VSCODE = ["^vscode$", "Only the extension host's own thread has VS Code."];
const layers = (...names) => [
  `^(\\.\\./)+(src/)?(${names.join("|")})/`,
  "Imports point one way: see docs/architecture.md.",
];
const NODE = ["^node:", "This also runs in the webview."];
const TOOLKIT = ["^@vscode/webview-ui-toolkit", "Only toolkit.tsx knows the toolkit."];

export default defineConfig(
  { ignores: ["dist", ".samples", ".vscode-test", "test-results"] },
  js.configs.recommended,
  { files: ["**/*.{mjs,cjs}"], languageOptions: { globals: globals.node } },
  // These hand functions to a browser.
  {
    files: ["test/{e2e,interop}/**", "bench/panel.mjs"],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ["**/*.{ts,tsx}"],
    extends: [typescript.configs.recommended],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/await-thenable": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
  forbid(["src/core/**"], VSCODE, layers("cli", "extension", "protocol", "webview")),
  forbid(["src/cli/**"], VSCODE, layers("extension", "protocol", "webview")),
  forbid(["src/protocol/**"], VSCODE, NODE, layers("cli", "extension", "webview")),
  forbid(["src/extension/**"], layers("cli", "webview")),
  forbid(["src/extension/session/**"], VSCODE, layers("cli", "webview")),
  forbid(["webview/**/*.{ts,tsx}"], VSCODE, NODE, TOOLKIT, layers("core", "cli", "extension")),
  forbid(["webview/toolkit.tsx"], VSCODE, NODE, layers("core", "cli", "extension")),
);
