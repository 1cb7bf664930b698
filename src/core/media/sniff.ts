// Tells a file's type by its first bytes, never by its name.
import { needLibrary } from "./common/libraries";
import type { Sniffed } from "./common/sniffed";
import { decodeText } from "./common/text";
import { kindOfType, KINDS } from "./kinds";

/** Enough of a file's start to tell its type. */
export const SNIFF_BYTES = 4100;

function labelOf(name: string, mime: string): string {
  const [group] = mime.split("/");
  return `${name} ${["image", "audio", "video"].includes(group) ? group : "file"}`;
}

async function askFileType(head: Uint8Array, isText: boolean): Promise<Sniffed | undefined> {
  const { fileTypeFromBuffer } = await needLibrary(import("file-type"));
  const found = await fileTypeFromBuffer(head).catch(() => undefined);
  if (!found) return undefined;
  const kind = kindOfType(found.ext);
  // Some signatures are two or three letters, which text can start with too.
  const confirmed = kind?.confirm?.(head) ?? !isText;
  if (!confirmed) return undefined;
  // A variant goes by its own name.
  const name = kind?.type === found.ext ? kind.name : undefined;
  const [mime] = found.mime.split(";");
  return {
    type: kind?.type ?? found.ext,
    mime,
    label: labelOf(name ?? found.ext.toUpperCase(), mime),
  };
}

function askKinds(head: Uint8Array, text: string | undefined): Sniffed | undefined {
  for (const kind of KINDS) {
    const sniffed = kind.recognize?.(head, text);
    if (sniffed) return sniffed;
  }
  return undefined;
}

function findClaim(head: Uint8Array): Sniffed | undefined {
  for (const kind of KINDS) {
    const sniffed = kind.claim?.(head);
    if (sniffed) return sniffed;
  }
  return undefined;
}

export async function sniff(bytes: Uint8Array): Promise<Sniffed> {
  const head = bytes.subarray(0, SNIFF_BYTES);
  const claimed = findClaim(head);
  if (claimed) return claimed;
  const text = decodeText(head);
  const sniffed = (await askFileType(head, text !== undefined)) ?? askKinds(head, text);
  return sniffed ?? { type: "", mime: "application/octet-stream", label: "Unknown type" };
}
