import { fileURLToPath } from "node:url";
import { cli } from "./cli.mjs";

const PRELOAD = fileURLToPath(new URL("oddDisk.cjs", import.meta.url));

/** Runs the command on a disk that behaves as `oddDisk.cjs` describes. */
export const cliOn = (disk, args) =>
  cli(args, {
    env: { ODD_DISK: JSON.stringify(disk), NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}` },
  });
