// An unfinished multipart upload is invisible, so it is S3's temporary name: publishing completes it.
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  ListMultipartUploadsCommand,
  UploadPartCommand,
  type CompletedPart,
} from "@aws-sdk/client-s3";
import { BinaryFileError } from "../../base/errors";
import { joinPath, splitLocation } from "../../base/locations";
import { mapLimited } from "../../base/threads/ordered";
import type { Publication, Sink, Stage } from "../port/storage";
import { CONNECTIONS } from "./connection";
import { folderPrefix, listPages, statObject } from "./listing";
import { isTaken, putObject, removeObjects } from "./objects";
import { placeOf, type Requester } from "./requests";

const PART_BYTES = 8 << 20;
/** An upload may have 10,000 parts. Doubling their size this often reaches 4 TB. */
const PARTS_PER_DOUBLING = 1100;
const UPLOADS_PER_FILE = 2;
/** Whether another machine is still at work cannot be known, so only uploads this old count as left behind. */
const ABANDONED_MS = 24 * 3600 * 1000;

interface Upload {
  location: string;
  /** Absent until there is a byte to send. */
  id?: Promise<string>;
  parts: Promise<CompletedPart>[];
  completed?: boolean;
}

function beginUpload(request: Requester, location: string): Promise<string> {
  return request("write", location, async (client, place) => {
    const { UploadId } = await client.send(new CreateMultipartUploadCommand(place));
    return UploadId!;
  });
}

function abortUpload(
  request: Requester,
  location: string,
  UploadId: string | undefined,
): Promise<unknown> {
  return request("clean up", location, (client, place) =>
    client.send(new AbortMultipartUploadCommand({ ...place, UploadId })),
  );
}

function createSink(request: Requester, upload: Upload): Sink {
  const { location, parts } = upload;
  let buffer: Buffer | undefined;
  let filled = 0;

  async function sendPart(): Promise<void> {
    const Body = buffer!.subarray(0, filled);
    const PartNumber = parts.length + 1;
    buffer = undefined;
    filled = 0;
    upload.id ??= beginUpload(request, location);
    const UploadId = await upload.id;
    const sending = request("write", location, (client, place) =>
      client.send(new UploadPartCommand({ ...place, UploadId, PartNumber, Body })),
    );
    const part = sending.then(({ ETag }) => ({ ETag, PartNumber }));
    // Its failure is thrown when it is waited for.
    part.catch(() => {});
    parts.push(part);
    await parts.at(-UPLOADS_PER_FILE);
  }

  return {
    async write(pieces) {
      for (let piece of pieces) {
        while (piece.length) {
          const doublings = Math.floor(parts.length / PARTS_PER_DOUBLING);
          buffer ??= Buffer.allocUnsafeSlow(PART_BYTES * 2 ** doublings);
          const taken = piece.subarray(0, buffer.length - filled);
          buffer.set(taken, filled);
          filled += taken.length;
          piece = piece.subarray(taken.length);
          if (filled === buffer.length) await sendPart();
        }
      }
    },
    async end() {
      if (filled) await sendPart();
      await Promise.all(parts);
    },
    abandon() {},
  };
}

function joinParts(
  request: Requester,
  location: string,
  UploadId: string,
  Parts: CompletedPart[],
  exclusive: boolean,
): Promise<void> {
  const input = { UploadId, MultipartUpload: { Parts }, IfNoneMatch: exclusive ? "*" : undefined };
  return request("write", location, async (client, place) => {
    try {
      await client.send(new CompleteMultipartUploadCommand({ ...place, ...input }));
    } catch (error) {
      if (!exclusive || !isTaken(error)) throw error;
      throw new BinaryFileError(
        `${location} was created by something else during the export.`,
        "PATH_ALREADY_EXISTS",
      );
    }
  });
}

async function complete(request: Requester, upload: Upload, exclusive: boolean): Promise<void> {
  const id = await upload.id;
  const parts = await Promise.all(upload.parts);
  if (id) await joinParts(request, upload.location, id, parts, exclusive);
  else await putObject(request, upload.location, new Uint8Array(0), false);
  upload.completed = true;
}

async function objectsAt(request: Requester, destination: string): Promise<string[]> {
  const entry = await statObject(request, destination);
  const found = entry?.size ? [destination] : [];
  const pages = listPages(request, destination, { Prefix: folderPrefix(destination) });
  for await (const { objects } of pages) {
    found.push(...objects.map(({ key }) => splitLocation(destination).root + key));
  }
  return found;
}

export function createS3Stage(request: Requester, destination: string, how: Publication): Stage {
  const uploads = new Map<string, Upload>();

  async function discard({ location, id, parts, completed }: Upload): Promise<void> {
    await Promise.allSettled(parts);
    // The failure that brought us here is the one to report.
    if (!completed) await id?.then((id) => abortUpload(request, location, id)).catch(() => {});
  }

  return {
    async create(name) {
      uploads.set(name, { location: name ? joinPath(destination, name) : destination, parts: [] });
      return createSink(request, uploads.get(name)!);
    },
    async drop(name) {
      await discard(uploads.get(name)!);
      uploads.delete(name);
    },
    async publish() {
      const all = [...uploads.values()];
      const before = new Set(how === "replace" ? await objectsAt(request, destination) : []);
      const withBytes = all.filter(({ id }) => id);
      try {
        await mapLimited(withBytes, CONNECTIONS, (upload) =>
          complete(request, upload, how === "create"),
        );
      } catch (error) {
        const added = all
          .filter(({ completed, location }) => completed && !before.has(location))
          .map(({ location }) => location);
        await removeObjects(request, added).catch(() => {});
        throw error;
      }
      for (const { location } of all) before.delete(location);
      await removeObjects(request, [...before]);
      // `_SUCCESS` is empty, and comes last.
      for (const upload of all) if (!upload.completed) await complete(request, upload, false);
    },
    async close() {
      await mapLimited([...uploads.values()], CONNECTIONS, discard);
    },
  };
}

export async function abortAbandonedUploads(
  request: Requester,
  destination: string,
): Promise<void> {
  const { Key } = placeOf(destination);
  const { Uploads = [] } = await request("list", destination, (client, { Bucket }) =>
    client.send(new ListMultipartUploadsCommand({ Bucket, Prefix: Key })),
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
