// On a store that lets one commit replace another, an append can succeed and still be lost.
import { BinaryFileError } from "../../base/errors";
import type { ExportRequest } from "../common/destination";

/** As delta-rs names it. The user promises that there is one writer. */
const ONE_WRITER = "AWS_S3_ALLOW_UNSAFE_RENAME";

/** Refuses such an append, and warns in the other modes. */
export async function guardAgainstOtherWriters({
  loaded,
  target,
  onNote,
}: ExportRequest): Promise<void> {
  const { path, mode } = target;
  const storage = await loaded.storages(path);
  if (!storage.keepsWritersApart || (await storage.keepsWritersApart(path))) return;
  const danger = "this store ignores If-None-Match, so one writer's commit could replace another's";
  if (mode === "append" && process.env[ONE_WRITER]?.toLowerCase() !== "true") {
    throw new BinaryFileError(
      `Cannot append to ${path}: ${danger}. No row was written. If nothing else writes to the table, set ${ONE_WRITER}=true.`,
    );
  }
  onNote?.(`Let nothing else write to ${path} meanwhile: ${danger}.`);
}
