import fs from "node:fs/promises";
import path from "node:path";
import { bundlePath } from "../../base/bundles";

/** A WebAssembly file that the build copies beside the bundled libraries. */
export function readWasm(name: string): Promise<Uint8Array> {
  return fs.readFile(path.join(path.dirname(bundlePath("decoder")), "vendor", name));
}
