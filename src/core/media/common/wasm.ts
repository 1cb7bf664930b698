import fs from "node:fs/promises";
import path from "node:path";
import { bundlePath } from "../../base/bundles";

/** A WebAssembly file that the build copies beside the bundled libraries. */
export function readWasm(name: string): Promise<Uint8Array> {
  return fs.readFile(path.join(path.dirname(bundlePath("decoder")), "vendor", name));
}

/** WebAssembly never gives memory back, so an instance that has grown past this is dropped. */
export const MOST_KEPT_MEMORY = 256 << 20;

/** A trap leaves an instance in no state to go on. */
export function isTrap(error: unknown): boolean {
  return error instanceof Error && error.name === "RuntimeError";
}
