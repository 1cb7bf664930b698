import fc from "fast-check";
import { afterAll } from "vitest";
import { removeTemporaryFolders } from "./files.mjs";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20240101) });
afterAll(removeTemporaryFolders);
