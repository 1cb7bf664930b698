import path from "node:path";

/** Set by the build to the folder that holds the bundles. */
declare const BUNDLE_FOLDER: string;

export function bundlePath(name: "worker" | "decoder" | "session" | "publisher"): string {
  return path.join(BUNDLE_FOLDER, `${name}.js`);
}
