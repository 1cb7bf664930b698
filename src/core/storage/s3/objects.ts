// Reads, writes and removes single objects.
import { createHash, randomUUID } from "node:crypto";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  type GetObjectCommandInput,
  type HeadObjectOutput,
} from "@aws-sdk/client-s3";
import { messageOf } from "../../base/errors";
import { mapLimited } from "../../base/threads/ordered";
import type { FileContent, OpenFile } from "../port/storage";
import { CONNECTIONS } from "./connection";
import { BrokenBody, mayPass, statusOf } from "./failures";
import { timeOf } from "./listing";
import { isDirectoryBucket, type Requester, type S3Place, type Sender } from "./requests";

const PRECONDITION_FAILED = 412;
const CONFLICT = 409;
const MARK = "binaryfile-write";

export async function getObject(
  request: Requester,
  location: string,
  input: Partial<GetObjectCommandInput> = {},
): Promise<FileContent> {
  const content = await request("read", location, async (client, place) => {
    const response = await client
      .send(new GetObjectCommand({ ...place, ...input }))
      .catch((error: unknown) => {
        if (statusOf(error) !== PRECONDITION_FAILED) throw error;
      });
    if (!response) return undefined;
    const bytes = await response.Body!.transformToByteArray().catch((error: unknown) => {
      throw new BrokenBody(messageOf(error));
    });
    if (bytes.length !== (response.ContentLength ?? bytes.length))
      throw new BrokenBody("the object broke off");
    return { bytes, time: timeOf(response.LastModified) };
  });
  if (!content)
    throw Object.assign(new Error("it was replaced while it was being read"), { code: "ESTALE" });
  return content;
}

export async function openObject(request: Requester, location: string): Promise<OpenFile> {
  const head = await request("read", location, (client, place) =>
    client.send(new HeadObjectCommand(place)).catch((error: Error) => {
      // The answer to a HEAD has no body to name its error.
      throw statusOf(error) === 403 ? Object.assign(error, { name: "AccessDenied" }) : error;
    }),
  );
  return {
    size: head.ContentLength ?? 0,
    time: timeOf(head.LastModified),
    async read(start, end) {
      if (end <= start) return new Uint8Array(0);
      const { bytes } = await getObject(request, location, {
        Range: `bytes=${start}-${end - 1}`,
        IfMatch: head.ETag,
      });
      if (bytes.length !== end - start)
        throw Object.assign(new Error("the server sent another range than was asked for"), {
          code: "ERANGE",
        });
      return bytes;
    },
    // Every read has named the version that it wants.
    confirmUnchanged: async () => {},
    close() {},
  };
}

/** Object Lock demands a checksum, and MD5 is the one that every other store knows. */
export function checksumOf(location: string, body: Uint8Array): { ContentMD5?: string } {
  if (isDirectoryBucket(location)) return {};
  return { ContentMD5: createHash("md5").update(body).digest("base64") };
}

/** Metadata by which a write whose answer was lost can know its own object. */
export type Mark = Record<typeof MARK, string>;

export function newMark(): Mark {
  return { [MARK]: randomUUID() };
}

/** Undefined if there is no object. */
export async function headOf(
  client: Sender,
  place: S3Place,
): Promise<HeadObjectOutput | undefined> {
  try {
    return await client.send(new HeadObjectCommand(place));
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

export async function bearsMark(client: Sender, place: S3Place, mark: Mark): Promise<boolean> {
  const head = await headOf(client, place);
  return head?.Metadata?.[MARK] === mark[MARK];
}

/** False if `exclusive` and someone else has made the object. */
export function putObject(
  request: Requester,
  location: string,
  Body: Uint8Array,
  exclusive: boolean,
): Promise<boolean> {
  const Metadata = newMark();
  const IfNoneMatch = exclusive ? "*" : undefined;
  const input = { Body, Metadata, IfNoneMatch, ...checksumOf(location, Body) };
  return request("write", location, async (client, place, inDoubt) => {
    try {
      await client.send(new PutObjectCommand({ ...place, ...input }));
      return true;
    } catch (error) {
      if (!exclusive || !isTaken(error)) throw error;
      return inDoubt && bearsMark(client, place, Metadata);
    }
  });
}

/** A conflict with a write that is under way decides nothing yet. */
export function isTaken(error: unknown): boolean {
  return (
    statusOf(error) === PRECONDITION_FAILED || (statusOf(error) === CONFLICT && !mayPass(error))
  );
}

export async function removeObjects(request: Requester, locations: string[]): Promise<void> {
  await mapLimited(locations, CONNECTIONS, (location) =>
    request("remove", location, (client, place) => client.send(new DeleteObjectCommand(place))),
  );
}
