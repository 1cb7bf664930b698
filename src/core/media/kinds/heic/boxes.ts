// What a HEIF file's boxes say (ISO/IEC 23008-12), read without the decoder.
import { asBuffer } from "../../common/bytes";
import type { MediaFile } from "../../common/file";
import type { Facts } from "../../common/preview";

interface Box {
  type: string;
  body: Buffer;
}

interface Place {
  type: string;
  /** Of the body. */
  start: number;
  end: number;
}

const LONGEST_HEADER = 16;
/** The version and the flags, with which many boxes begin. */
const VERSION_BYTES = 4;
const MOST_TOP_BOXES = 1000;
const MOST_META_BYTES = 16 << 20;
/** Phones append data of their own, so only these must fit in the file. */
const NEEDED = ["ftyp", "meta", "mdat", "moov"];
const ALPHA = /auxid:1\0|auxiliary:alpha/;

/** `header` holds the bytes from `at` on. */
function placeOf(header: Buffer, at: number, limit: number): Place | undefined {
  if (header.length < 8) return undefined;
  const type = header.toString("latin1", 4, 8);
  const size = header.readUInt32BE(0);
  if (size === 0) return { type, start: at + 8, end: limit };
  if (size !== 1) return size < 8 ? undefined : { type, start: at + 8, end: at + size };
  if (header.length < LONGEST_HEADER) return undefined;
  const end = at + Math.max(LONGEST_HEADER, Number(header.readBigUInt64BE(8)));
  return { type, start: at + LONGEST_HEADER, end };
}

async function* topBoxes(file: MediaFile): AsyncGenerator<Place> {
  for (let at = 0, count = 0; at < file.size && count < MOST_TOP_BOXES; count++) {
    const place = placeOf(asBuffer(await file.read(at, at + LONGEST_HEADER)), at, file.size);
    if (!place) return;
    yield place;
    at = place.end;
  }
}

function boxesIn(bytes: Buffer): Box[] {
  const boxes = [];
  let place = placeOf(bytes, 0, bytes.length);
  while (place) {
    boxes.push({ type: place.type, body: bytes.subarray(place.start, place.end) });
    place = placeOf(bytes.subarray(place.end), place.end, bytes.length);
  }
  return boxes;
}

function bodyOf(boxes: Box[], type: string): Buffer | undefined {
  return boxes.find((box) => box.type === type)?.body;
}

/** Whether the file ends inside a box. An embedded thumbnail often survives that. */
export async function isCut(file: MediaFile): Promise<boolean> {
  for await (const { type, end } of topBoxes(file)) {
    if (end > file.size) return NEEDED.includes(type);
  }
  return false;
}

async function readMeta(file: MediaFile): Promise<Box[]> {
  for await (const { type, start, end } of topBoxes(file)) {
    if (type === "meta" && end - start <= MOST_META_BYTES)
      return boxesIn(asBuffer(await file.read(start + VERSION_BYTES, end)));
  }
  return [];
}

/** Each item's properties, in the order in which they apply. */
function propertiesByItem(meta: Box[]): Map<number, Box[]> {
  const boxes = boxesIn(bodyOf(meta, "iprp") ?? Buffer.alloc(0));
  const all = boxesIn(bodyOf(boxes, "ipco") ?? Buffer.alloc(0));
  const byItem = new Map<number, Box[]>();
  for (const { body } of boxes.filter(({ type }) => type === "ipma")) {
    const idBytes = body[0] ? 4 : 2;
    const indexBytes = body[3] & 1 ? 2 : 1;
    // The top bit says whether the property is essential.
    const indexMask = 2 ** (indexBytes * 8 - 1) - 1;
    for (let at = VERSION_BYTES + 4; at < body.length;) {
      const first = at + idBytes + 1;
      const indexes = Array.from(
        { length: body[first - 1] },
        (_, i) => body.readUIntBE(first + i * indexBytes, indexBytes) & indexMask,
      );
      byItem.set(
        body.readUIntBE(at, idBytes),
        indexes.flatMap((index) => all[index - 1] ?? []),
      );
      at = first + indexes.length * indexBytes;
    }
  }
  return byItem;
}

/** The items that add a plane, such as alpha or depth, to the given one. */
function auxiliariesOf(meta: Box[], item: number): number[] {
  const references = bodyOf(meta, "iref");
  if (!references) return [];
  const idBytes = references[0] ? 4 : 2;
  return boxesIn(references.subarray(VERSION_BYTES)).flatMap(({ type, body }) => {
    if (type !== "auxl") return [];
    for (let at = idBytes + 2; at < body.length; at += idBytes) {
      if (body.readUIntBE(at, idBytes) === item) return body.readUIntBE(0, idBytes);
    }
    return [];
  });
}

function uprightSize(properties: Box[]): Facts {
  const extent = bodyOf(properties, "ispe");
  if (!extent) return {};
  let size = { width: extent.readUInt32BE(4), height: extent.readUInt32BE(8) };
  for (const { type, body } of properties) {
    if (type === "irot" && body[0] % 2) size = { width: size.height, height: size.width };
    if (type === "clap" && body.readUInt32BE(4) && body.readUInt32BE(12)) {
      size.width = Math.round(body.readUInt32BE(0) / body.readUInt32BE(4));
      size.height = Math.round(body.readUInt32BE(8) / body.readUInt32BE(12));
    }
  }
  return size;
}

/** Of the primary picture. A file that has only a sequence gives none. */
export async function factsOfBoxes(file: MediaFile): Promise<Facts> {
  const meta = await readMeta(file);
  const primary = bodyOf(meta, "pitm");
  if (!primary) return {};
  const item = primary.readUIntBE(VERSION_BYTES, primary[0] ? 4 : 2);
  const byItem = propertiesByItem(meta);
  const properties = byItem.get(item) ?? [];
  const colours = bodyOf(properties, "pixi")?.[VERSION_BYTES] ?? 3;
  const hasAlpha = auxiliariesOf(meta, item).some((other) =>
    ALPHA.test(bodyOf(byItem.get(other) ?? [], "auxC")?.toString("latin1") ?? ""),
  );
  return { ...uprightSize(properties), channels: (colours < 3 ? 1 : 3) + Number(hasAlpha) };
}
