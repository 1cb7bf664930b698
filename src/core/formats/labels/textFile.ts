// Reads a text file in pieces, finding its encoding on the way.
import { isAscii, isUtf8 } from "node:buffer";
import { setImmediate } from "node:timers/promises";
import type { OpenFile } from "../../storage/port/storage";
import type { Encoding } from "./labelFile";
import { refusal } from "./limits";
import { decodeAs, evidentEncoding, firstBinary, firstGarbled } from "./savedText";

/** The first piece must show a file's shape. Small later ones are collected young, which keeps memory low. */
const FIRST_PIECE_BYTES = 256 << 10;
const PIECE_BYTES = 32 << 10;
const READ_BYTES = 4 << 20;
const SAVE_AS_UTF8 = "Save the file as UTF-8";

export interface TextFile {
  path: string;
  /** The first piece, and whether there is no other. */
  start: string;
  isWhole: boolean;
  /** From the start, cut anywhere, with every line break as "\n". */
  pieces(): AsyncGenerator<string>;
  /** Of what has been read so far. */
  encoding(): Encoding;
  /** Some line ends in a lone CR, and some other does not. */
  mixesBreaks(): boolean;
  notes(): string[];
}

interface Breaks {
  loneReturn: boolean;
  feed: boolean;
}

export function countBreaks(text: string, start = 0, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n", start); at >= 0 && at < end; at = text.indexOf("\n", at + 1))
    count++;
  return count;
}

/** How many of the bytes can be decoded without those that follow. */
function wholeLength(bytes: Uint8Array, encoding?: Encoding): number {
  const { length } = bytes;
  if (encoding?.startsWith("UTF-16")) {
    const highByte = bytes[length - (encoding === "UTF-16LE" ? 1 : 2)];
    return (highByte & 0xfc) === 0xd8 ? length - 2 : length;
  }
  for (let back = 1; back <= 3; back++) if (bytes[length - back] >= 0xc0) return length - back;
  return length;
}

async function* bytePieces(file: OpenFile, encoding?: Encoding): AsyncGenerator<Uint8Array> {
  const scratch = new Uint8Array(Math.min(file.size, READ_BYTES));
  for (let position = 0; position < file.size;) {
    const end = Math.min(file.size, position + (position ? READ_BYTES : FIRST_PIECE_BYTES));
    let bytes = await file.read(position, end, scratch);
    if (end < file.size) bytes = bytes.subarray(0, wholeLength(bytes, encoding));
    while (bytes.length) {
      const isLast = !position || bytes.length <= PIECE_BYTES;
      const length = isLast ? bytes.length : wholeLength(bytes.subarray(0, PIECE_BYTES), encoding);
      yield bytes.subarray(0, length);
      bytes = bytes.subarray(length);
      position += length;
    }
    // Local reads never wait, and a cancellation must get its turn.
    await setImmediate();
  }
  await file.confirmUnchanged();
}

function linesBeyondAscii(bytes: Uint8Array): { offset: number; isUtf8: boolean }[] {
  const lines = Buffer.from(bytes)
    .toString("latin1")
    .split(/\r\n?|\n/);
  return lines.flatMap((line, offset) =>
    /[\x80-\xFF]/.test(line) ? [{ offset, isUtf8: isUtf8(Buffer.from(line, "latin1")) }] : [],
  );
}

/** Decodes a piece that starts on `line`, with every line break as "\n". */
function decodePiece(
  path: string,
  bytes: Uint8Array,
  encoding: Encoding,
  line: number,
  seen: Breaks,
): string {
  const written = decodeAs(bytes, encoding);
  seen.loneReturn ||= /\r[^\n]/.test(written ?? "");
  seen.feed ||= written?.includes("\n") ?? false;
  const text = written?.replace(/\r\n?/g, "\n");
  if (text === undefined && encoding !== "UTF-8")
    throw refusal(path, "it ends in the middle of a UTF-16 character, so it was cut short");
  if (text === undefined) {
    const { offset } = linesBeyondAscii(bytes).find(({ isUtf8 }) => !isUtf8)!;
    throw refusal(path, `line ${line + offset} is not UTF-8, though others are. ${SAVE_AS_UTF8}`);
  }
  const lineAt = (index: number): number => line + countBreaks(text, 0, index);
  const binary = firstBinary(text);
  if (binary >= 0) throw refusal(path, `line ${lineAt(binary)} holds bytes that are not text`);
  const garbled = encoding === "windows-1252" ? firstGarbled(text) : -1;
  if (garbled < 0) return text;
  const cause = `line ${lineAt(garbled)} is in an encoding other than UTF-8, UTF-16 and Windows-1252`;
  throw refusal(path, `${cause}, such as Shift-JIS or Windows-1251. ${SAVE_AS_UTF8}`);
}

/** Undefined while all is ASCII. A file with many lines of UTF-8 and some others is damaged UTF-8. */
function likelyEncoding(bytes: Uint8Array): Encoding | undefined {
  if (isAscii(bytes)) return undefined;
  if (isUtf8(bytes)) return "UTF-8";
  const lines = linesBeyondAscii(bytes);
  return lines.filter(({ isUtf8 }) => isUtf8).length > lines.length / 4 ? "UTF-8" : "windows-1252";
}

export async function openText(
  path: string,
  file: OpenFile,
  firstBytes: Uint8Array,
  signal?: AbortSignal,
): Promise<TextFile> {
  let encoding = evidentEncoding(firstBytes);
  const seen: Breaks = { loneReturn: false, feed: false };

  async function* pieces(): AsyncGenerator<string> {
    let line = 1;
    let afterReturn = false;
    let isFirst = true;
    for await (const bytes of bytePieces(file, encoding)) {
      signal?.throwIfAborted();
      encoding ??= likelyEncoding(bytes);
      const endsPair = afterReturn && unitAt(bytes, 0, encoding) === "\n";
      seen.loneReturn ||= afterReturn && !endsPair;
      afterReturn = unitAt(bytes, -1, encoding) === "\r";
      let text = decodePiece(path, bytes, encoding ?? "UTF-8", endsPair ? line - 1 : line, seen);
      if (endsPair) text = text.slice(1);
      if (isFirst) text = text.replace(/^\uFEFF+/, "");
      isFirst = false;
      line += countBreaks(text);
      yield text;
    }
  }

  const first = await pieces().next();
  return {
    path,
    start: first.done ? "" : first.value,
    isWhole: file.size <= FIRST_PIECE_BYTES,
    pieces,
    encoding: () => encoding ?? "UTF-8",
    mixesBreaks: () => seen.loneReturn && seen.feed,
    notes: () =>
      encoding === "windows-1252"
        ? [
            `${path} is not UTF-8, and was read as Windows-1252. If letters look wrong, save it as UTF-8.`,
          ]
        : [],
  };
}

/** The first or last code unit of a piece. */
function unitAt(bytes: Uint8Array, end: 0 | -1, encoding: Encoding = "UTF-8"): string | undefined {
  const size = encoding.startsWith("UTF-16") ? 2 : 1;
  return decodeAs(end ? bytes.subarray(-size) : bytes.subarray(0, size), encoding);
}
