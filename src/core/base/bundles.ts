import path from "node:path";

/** Set by the build to the folder that holds the bundles. */
declare const BUNDLE_FOLDER: string;

export function bundlePath(name: "worker" | "decoder" | "session" | "publisher"): string {
  return path.join(BUNDLE_FOLDER, `${name}.js`);
}

/** For a bundle's process that uses no network. Loading certificates can double the time that it takes to start. */
export function offlineEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, ELECTRON_RUN_AS_NODE: "1", NODE_EXTRA_CA_CERTS: undefined };
}
