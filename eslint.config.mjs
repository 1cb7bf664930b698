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
const VSCODE = ["^vscode$", "Only src/extension has VS Code."];
const NODE = ["^node:", "This also runs in the webview."];
const TOOLKIT = ["^@vscode/webview-ui-toolkit", "Only toolkit.tsx knows the toolkit."];

/** One step a line. */
const DENSE = [
  [
    "AssignmentExpression:not(ExpressionStatement > *, ForStatement > *, ForStatement > SequenceExpression > *)",
    "Give an assignment a statement of its own.",
  ],
  [
    ":matches(ArrowFunctionExpression, ReturnStatement) > UnaryExpression[operator='void']",
    "Write a block instead of void.",
  ],
  [
    "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
    "Declare each value by itself.",
  ],
].map(([selector, message]) => ({ selector, message }));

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
      "no-restricted-syntax": ["error", ...DENSE],
      "no-nested-ternary": "error",
      "max-lines-per-function": ["error", { max: 90, skipBlankLines: true, skipComments: true }],
    },
  },
  // scripts/imports.mjs holds the order of the project's own imports.
  forbid(["src/{programs,session,cli,core}/**"], VSCODE),
  forbid(["src/protocol/**"], VSCODE, NODE),
  forbid(["webview/**/*.{ts,tsx}"], VSCODE, NODE, TOOLKIT),
  forbid(["webview/**/toolkit.tsx"], VSCODE, NODE),
);
