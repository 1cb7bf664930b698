// One multipart upload, from its first byte to its completion.
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
  type CompletedPart,
} from "@aws-sdk/client-s3";
import { BinaryFileError } from "../../base/errors";
import type { Sink } from "../port/storage";
import { isNotImplemented, mayPass, statusOf } from "./failures";
import { bearsMark, checksumOf, headOf, isTaken, putObject, type Mark } from "./objects";
import { partBytes } from "./partSizes";
import type { Requester } from "./requests";

const UPLOADS_PER_FILE = 2;

export interface Upload {
  location: string;
  mark: Mark;
  /** Absent until there is a byte to send. */
  id?: Promise<string>;
  parts: Promise<CompletedPart>[];
  completed?: boolean;
}

function beginUpload(request: Requester, { location, mark: Metadata }: Upload): Promise<string> {
  return request("write to", location, async (client, place) => {
    const { UploadId } = await client.send(
      new CreateMultipartUploadCommand({ ...place, Metadata }),
    );
    return UploadId!;
  });
}

/** Fails only if the store cannot be reached: one that refuses may still abort the next. */
export function abortUpload(
  request: Requester,
  location: string,
  UploadId: string | undefined,
): Promise<unknown> {
  return request("clean up", location, (client, place) =>
    client.send(new AbortMultipartUploadCommand({ ...place, UploadId })).catch((error: unknown) => {
      if (!statusOf(error) || mayPass(error)) throw error;
    }),
  );
}

export function createSink(request: Requester, upload: Upload, expectedBytes?: number): Sink {
  const { location, parts } = upload;
  let buffer: Buffer | undefined;
  let filled = 0;

  async function sendPart(): Promise<void> {
    const Body = buffer!.subarray(0, filled);
    const PartNumber = parts.length + 1;
    buffer = undefined;
    filled = 0;
    upload.id ??= beginUpload(request, upload);
    const UploadId = await upload.id;
    const input = { UploadId, PartNumber, Body, ...checksumOf(location, Body) };
    const sending = request("upload", location, (client, place) =>
      client.send(new UploadPartCommand({ ...place, ...input })),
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
          buffer ??= Buffer.allocUnsafeSlow(partBytes(parts.length, expectedBytes));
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

/** What must be at the destination: nothing, or one version. Empty for anything. */
export interface Condition {
  IfNoneMatch?: "*";
  IfMatch?: string;
}

function unmet(location: string, { IfMatch }: Condition): BinaryFileError {
  if (IfMatch)
    return new BinaryFileError(
      `${location} was changed by something else during the export, so nothing was appended.`,
    );
  return new BinaryFileError(
    `${location} was created by something else during the export.`,
    "PATH_ALREADY_EXISTS",
  );
}

function joinParts(
  request: Requester,
  { location, mark }: Upload,
  input: { UploadId: string; MultipartUpload: { Parts: CompletedPart[] } },
  condition: Condition,
): Promise<void> {
  return request("write", location, async (client, place, inDoubt) => {
    const join = (given: Condition): Promise<unknown> =>
      client.send(new CompleteMultipartUploadCommand({ ...place, ...input, ...given }));
    try {
      await join(condition);
    } catch (error) {
      // An upload that was completed is unknown afterwards, and its object is in the way.
      if (inDoubt && statusOf(error) && (await bearsMark(client, place, mark))) return;
      if (!condition.IfNoneMatch && !condition.IfMatch) throw error;
      // After this conflict S3 wants the whole upload anew, unless it is with our own earlier attempt.
      const isConflict = statusOf(error) === 409 && !inDoubt;
      if (isTaken(error) || isConflict) throw unmet(location, condition);
      if (!isNotImplemented(error)) throw error;
      const now = await headOf(client, place);
      if (now?.ETag !== condition.IfMatch) throw unmet(location, condition);
      await join({});
    }
  });
}

export async function complete(
  request: Requester,
  upload: Upload,
  condition: Condition = {},
): Promise<void> {
  const UploadId = await upload.id;
  const MultipartUpload = { Parts: await Promise.all(upload.parts) };
  if (UploadId) await joinParts(request, upload, { UploadId, MultipartUpload }, condition);
  else await putObject(request, upload.location, new Uint8Array(0), false);
  upload.completed = true;
}
