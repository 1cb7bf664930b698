// An unfinished multipart upload is invisible, so it is S3's temporary name: publishing completes it.
import { ListMultipartUploadsCommand } from "@aws-sdk/client-s3";
import { CleanupError } from "../../base/errors";
import { joinPath, splitLocation } from "../../base/locations";
import { mapLimited } from "../../base/threads/ordered";
import type { Publication, Stage } from "../port/storage";
import { CONNECTIONS } from "./connection";
import { folderPrefix, listPages, statObject } from "./listing";
import { headOf, newMark, removeObjects } from "./objects";
import { isDirectoryBucket, placeOf, type Requester } from "./requests";
import { abortUpload, complete, createSink, type Condition, type Upload } from "./uploads";

/** Whether another machine is still at work cannot be known, so only uploads this old count as left behind. */
const ABANDONED_MS = 24 * 3600 * 1000;

async function objectsAt(request: Requester, destination: string): Promise<string[]> {
  const entry = await statObject(request, destination);
  const found = entry?.size ? [destination] : [];
  const pages = listPages(request, destination, { Prefix: folderPrefix(destination) });
  for await (const { objects } of pages) {
    found.push(...objects.map(({ key }) => splitLocation(destination).root + key));
  }
  return found;
}

/** `_SUCCESS` is empty, and comes last. The rows are there without it, so its failure is no reason to export again. */
async function writeMarker(request: Requester, marker: Upload): Promise<void> {
  await complete(request, marker).catch(() => {
    throw new CleanupError(`${marker.location} could not be written`);
  });
}

export function createS3Stage(request: Requester, destination: string, how: Publication): Stage {
  const uploads = new Map<string, Upload>();
  const condition: Condition = how === "create" ? { IfNoneMatch: "*" } : {};
  let markers: Upload[] = [];

  async function discard({ location, id, parts, completed }: Upload): Promise<void> {
    await Promise.allSettled(parts);
    const begun = await id?.catch(() => undefined);
    if (begun && !completed) await abortUpload(request, location, begun);
  }

  return {
    async create(name, expectedBytes) {
      const location = name ? joinPath(destination, name) : destination;
      uploads.set(name, { location, mark: newMark(), parts: [] });
      return createSink(request, uploads.get(name)!, expectedBytes);
    },
    async drop(name) {
      await discard(uploads.get(name)!).catch(() => {});
      uploads.delete(name);
    },
    async pin() {
      const head = await request("look at", destination, headOf);
      condition.IfMatch = head?.ETag;
    },
    async publish() {
      const all = [...uploads.values()];
      const before = new Set(how === "replace" ? await objectsAt(request, destination) : []);
      const withBytes = all.filter(({ id }) => id);
      try {
        await mapLimited(withBytes, CONNECTIONS, (upload) => complete(request, upload, condition));
      } catch (error) {
        const added = all
          .filter(({ completed, location }) => completed && !before.has(location))
          .map(({ location }) => location);
        await removeObjects(request, added).catch(() => {});
        throw error;
      }
      for (const { location } of all) before.delete(location);
      await removeObjects(request, [...before]);
      markers = all.filter(({ completed }) => !completed);
    },
    async close() {
      // The failure that brought us here is the one to report.
      await mapLimited([...uploads.values()], CONNECTIONS, discard).catch(() => {});
      for (const marker of markers) await writeMarker(request, marker);
    },
  };
}

export async function abortAbandonedUploads(
  request: Requester,
  destination: string,
): Promise<void> {
  const { Key } = placeOf(destination);
  const Prefix = isDirectoryBucket(destination) ? Key.slice(0, Key.lastIndexOf("/") + 1) : Key;
  const { Uploads = [] } = await request("list", destination, (client, { Bucket }) =>
    client.send(new ListMultipartUploadsCommand({ Bucket, Prefix })),
  );
  const stale = Uploads.filter(({ Key: key = "", Initiated }) => {
    const isInside = key === Key || key.startsWith(folderPrefix(destination));
    const age = Date.now() - Number(Initiated);
    return isInside && key.endsWith(".parquet") && age > ABANDONED_MS;
  });
  await mapLimited(stale, CONNECTIONS, ({ Key: key, UploadId }) =>
    abortUpload(request, splitLocation(destination).root + key, UploadId),
  );
}
