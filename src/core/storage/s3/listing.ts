// A bucket's keys as folders and files.
import {
  HeadObjectCommand,
  ListObjectsV2Command,
  type ListObjectsV2CommandInput,
} from "@aws-sdk/client-s3";
import { nameOf } from "../../base/locations";
import { Kind, type ListedEntry } from "../port/storage";
import { BrokenBody, statusOf } from "./failures";
import { isDirectoryBucket, placeOf, type Requester, type Sender } from "./requests";

export interface ListedObject {
  key: string;
  size: number;
  time: number;
}

export interface Page {
  objects: ListedObject[];
  prefixes: string[];
  next: string | undefined;
}

/** Some services list milliseconds but send whole seconds with the object, and the two must agree. */
export function timeOf(modified: Date | undefined): number {
  return Math.floor((modified?.getTime() ?? 0) / 1000) * 1000;
}

export function folderPrefix(folder: string): string {
  return placeOf(folder).Key.replace(/([^/])$/, "$1/");
}

export async function askForPage(client: Sender, input: ListObjectsV2CommandInput): Promise<Page> {
  // XML cannot carry every character that a key may hold.
  const page = await client.send(new ListObjectsV2Command({ EncodingType: "url", ...input }));
  const lacksNext = page.IsTruncated && !page.NextContinuationToken;
  if (page.IsTruncated === undefined || lacksNext)
    throw new BrokenBody("the listing is incomplete");
  const decode = (key = ""): string =>
    page.EncodingType === "url" ? decodeURIComponent(key.replaceAll("+", " ")) : key;
  return {
    objects: (page.Contents ?? []).map(({ Key, Size = 0, LastModified }) => ({
      key: decode(Key),
      size: Size,
      time: timeOf(LastModified),
    })),
    prefixes: (page.CommonPrefixes ?? []).map(({ Prefix }) => decode(Prefix)),
    next: page.IsTruncated ? page.NextContinuationToken : undefined,
  };
}

export async function* listPages(
  request: Requester,
  folder: string,
  input: Omit<ListObjectsV2CommandInput, "Bucket">,
): AsyncGenerator<Page> {
  let next: string | undefined;
  do {
    const page = await request("list", folder, (client, { Bucket }) =>
      askForPage(client, { Bucket, ...input, ContinuationToken: next }),
    );
    yield page;
    next = page.next;
  } while (next);
}

function folderEntry(name: string): ListedEntry {
  if (!/^\.{0,2}$/.test(name)) return { name, kind: Kind.Folder, size: 0, time: 0 };
  return {
    name: name || "(empty name)",
    kind: Kind.Unreadable,
    size: 0,
    time: 0,
    detail: "its keys hold //, /./ or /../, which no path can name",
  };
}

/** `base` is the prefix of the folder that holds the objects and the prefixes. */
export function entriesIn(base: string, { objects, prefixes }: Omit<Page, "next">): ListedEntry[] {
  const entries = prefixes.map((prefix) => folderEntry(prefix.slice(base.length, -1)));
  for (const { key, size, time } of objects) {
    const isMarker = key.endsWith("/") || (!size && key.endsWith("_$folder$"));
    if (!isMarker) entries.push({ name: key.slice(base.length), kind: Kind.File, size, time });
  }
  return entries;
}

/** With `after`, only the keys that follow that one. */
export async function listFolder(
  request: Requester,
  folder: string,
  namePrefix = "",
  after?: string,
): Promise<ListedEntry[]> {
  const base = folderPrefix(folder);
  const Prefix = isDirectoryBucket(folder) ? base : base + namePrefix;
  const entries: ListedEntry[] = [];
  const pages = listPages(request, folder, { Prefix, Delimiter: "/", StartAfter: after });
  for await (const page of pages) entries.push(...entriesIn(base, page));
  return entries;
}

/** The listing comes first because only its errors say what is wrong. A public object may allow no listing. */
export async function statObject(
  request: Requester,
  location: string,
): Promise<ListedEntry | undefined> {
  const name = nameOf(location);
  const { Key } = placeOf(location);
  // S3 refuses longer keys, so this can only be a glob.
  if (Buffer.byteLength(Key) > 1024) return undefined;
  let refusal: unknown;
  try {
    const pages = listPages(request, location, { Prefix: folderPrefix(location), MaxKeys: 1 });
    for await (const { objects } of pages) {
      if (objects.length || !Key) return { name, kind: Kind.Folder, size: 0, time: 0 };
    }
  } catch (error) {
    if (!Key || !/access is denied/.test((error as Error).message)) throw error;
    refusal = error;
  }
  return request("look at", location, async (client, place) => {
    try {
      const { ContentLength = 0, LastModified } = await client.send(new HeadObjectCommand(place));
      return { name, kind: Kind.File, size: ContentLength, time: timeOf(LastModified) };
    } catch (error) {
      if (!refusal && statusOf(error) === 404) return undefined;
      throw refusal ?? error;
    }
  });
}
