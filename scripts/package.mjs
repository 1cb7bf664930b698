// Builds, and packs one VSIX for every platform into the project's root.
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { PROJECT, run, VSIX } from "../harness/tools.mjs";

run(process.execPath, [path.join(PROJECT, "scripts/build.mjs")]);
await createVSIX({
  cwd: PROJECT,
  packagePath: VSIX,
  // Everything that the extension needs is bundled.
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
