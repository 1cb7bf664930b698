// Keeps a million cells without an object for each: repeated texts as codes, others end to end in long strings.
import type { Cells } from "./labelFile";

const MOST_CODES = 1 << 16;
/** A column may always have this many codes. More come out of what the file's columns share. */
const OWN_CODES = 256;
const SHARED_CODES = 1 << 18;
const BLOCK_TEXTS = 512;

export interface CellsBuilder {
  add(text: string): void;
  finish(): Cells<string>;
}

export interface NumberList<Numbers> {
  add(value: number): void;
  finish(): Numbers;
}

export function numberList<Numbers extends Uint16Array | Uint32Array>(
  Type: new (length: number) => Numbers,
): NumberList<Numbers> {
  let numbers = new Type(64);
  let count = 0;
  return {
    add(value) {
      if (count === numbers.length) {
        const larger = new Type(count * 2);
        larger.set(numbers);
        numbers = larger;
      }
      numbers[count++] = value;
    },
    finish: () => numbers.subarray(0, count) as Numbers,
  };
}

function packedCells(): CellsBuilder {
  const blocks: string[] = [];
  const endList = numberList(Uint32Array);
  let waiting: string[] = [];
  let end = 0;
  return {
    add(text) {
      end += text.length;
      endList.add(end);
      if (waiting.push(text) < BLOCK_TEXTS) return;
      blocks.push(waiting.join(""));
      waiting = [];
      end = 0;
    },
    finish() {
      blocks.push(waiting.join(""));
      const ends = endList.finish();
      const entryAt = (line: number): string => {
        const start = line % BLOCK_TEXTS ? ends[line - 1] : 0;
        return blocks[Math.floor(line / BLOCK_TEXTS)].slice(start, ends[line]);
      };
      return { entryCount: ends.length, entryAt };
    },
  };
}

/** A slice would keep alive the whole piece of the file that it was cut from. */
function detached(text: string): string {
  return Buffer.from(text).toString();
}

function createCells(shared: { codesLeft: number }): CellsBuilder {
  const codeOf = new Map<string, number>();
  let entries: string[] = [];
  let codes = numberList(Uint16Array);
  let packed: CellsBuilder | undefined;

  function giveUpCodes(): CellsBuilder {
    const cells = packedCells();
    for (const code of codes.finish()) cells.add(entries[code]);
    shared.codesLeft += entries.length;
    codeOf.clear();
    entries = [];
    codes = numberList(Uint16Array);
    return cells;
  }

  return {
    add(text) {
      if (packed) return packed.add(text);
      const code = codeOf.get(text);
      if (code !== undefined) return codes.add(code);
      const count = entries.length;
      if (count === MOST_CODES || (count >= OWN_CODES && shared.codesLeft <= 0)) {
        packed = giveUpCodes();
        return packed.add(text);
      }
      shared.codesLeft--;
      entries.push(detached(text));
      codeOf.set(entries[count], count);
      codes.add(count);
    },
    finish() {
      if (packed) return packed.finish();
      codeOf.clear();
      return {
        entryCount: entries.length,
        entryAt: (code) => entries[code],
        codes: codes.finish(),
      };
    },
  };
}

/** Makes the builders for one file's columns. */
export function cellsMaker(): () => CellsBuilder {
  const shared = { codesLeft: SHARED_CODES };
  return () => createCells(shared);
}

export function cellAt<Entry>({ codes, entryAt }: Cells<Entry>, line: number): Entry {
  return entryAt(codes ? codes[line] : line);
}

export function mapCells<From, To>(cells: Cells<From>, change: (entry: From) => To): Cells<To> {
  return { ...cells, entryAt: (code) => change(cells.entryAt(code)) };
}

export function everyEntry<Entry>(cells: Cells<Entry>, test: (entry: Entry) => boolean): boolean {
  for (let code = 0; code < cells.entryCount; code++) {
    if (!test(cells.entryAt(code))) return false;
  }
  return true;
}
