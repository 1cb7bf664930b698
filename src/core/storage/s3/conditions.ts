// Finds out whether a store keeps two writers from making the same object.
import { randomUUID } from "node:crypto";
import { DeleteObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import { BinaryFileError } from "../../base/errors";
import { joinPath } from "../../base/locations";
import { STAGE_PREFIX } from "../port/storage";
import { isNotImplemented } from "./failures";
import { checksumOf, isTaken } from "./objects";
import { placeOf, type Requester } from "./requests";

function unsupported(table: string): BinaryFileError {
  return new BinaryFileError(
    `Cannot write a Delta table to ${table}: this store does not support If-None-Match, which a commit needs. No row was written. Export as Parquet, or to a store that has conditional writes.`,
  );
}

/** Writes an empty object of its own twice. True if the store refuses the second time. */
export async function keepsWritersApart(request: Requester, table: string): Promise<boolean> {
  const probe = placeOf(joinPath(table, `${STAGE_PREFIX}probe-${randomUUID()}`));
  const Body = new Uint8Array(0);
  const input = { ...probe, Body, IfNoneMatch: "*", ...checksumOf(table, Body) };
  const isAccepted = (): Promise<boolean> =>
    request("write to", table, async (client) => {
      try {
        await client.send(new PutObjectCommand(input));
        return true;
      } catch (error) {
        if (isNotImplemented(error)) throw unsupported(table);
        if (isTaken(error)) return false;
        throw error;
      }
    });
  try {
    await isAccepted();
    return !(await isAccepted());
  } finally {
    // Appending needs no right to delete, and readers pass over the name.
    await request("clean up", table, (client) => client.send(new DeleteObjectCommand(probe))).catch(
      () => {},
    );
  }
}
