// Cuts JSON Lines, or one JSON array, into the texts of its records.
import { checkLineLength, refusal } from "./limits";

export type OnRecord = (record: string, line: number) => void;

export interface RecordSplitter {
  push(piece: string): void;
  end(): void;
}

export function splitLines(path: string, onRecord: OnRecord): RecordSplitter {
  let rest = "";
  let line = 1;
  function push(piece: string): void {
    const records = (rest + piece).split("\n");
    rest = records.pop()!;
    for (const record of records) {
      checkLineLength(path, line, record.length);
      // This also drops the byte-order marks of files that were joined.
      const trimmed = record.trim();
      if (trimmed && trimmed !== "\x1A") onRecord(trimmed, line);
      line++;
    }
    checkLineLength(path, line, rest.length);
  }
  return { push, end: () => push("\n") };
}

/** Follows only brackets and strings, so that the array need never be in memory whole. */
export function splitArray(path: string, onRecord: OnRecord): RecordSplitter {
  let record = "";
  let recordLine = 0;
  let line = 1;
  let depth = 0;
  let isClosed = false;
  let inString = false;
  let isEscaped = false;

  function endRecord(): void {
    if (recordLine) onRecord(record, recordLine);
    record = "";
    recordLine = 0;
  }

  function push(piece: string): void {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const char = piece[at];
      if (char === "\n") line++;
      if (inString) {
        inString = isEscaped || char !== '"';
        isEscaped = !isEscaped && char === "\\";
      } else if (char <= " ") continue;
      else if (isClosed)
        throw refusal(path, `line ${line} goes on after a list. Each line must be an object`);
      else if (!depth) depth = 1;
      else if (depth === 1 && (char === "," || char === "]")) {
        record += piece.slice(start, at);
        endRecord();
        isClosed = char === "]";
      } else {
        if (!recordLine) start = at;
        recordLine ||= line;
        inString = char === '"';
        if (char === "[" || char === "{") depth++;
        if (char === "]" || char === "}") depth = Math.max(depth - 1, 1);
      }
    }
    if (recordLine) record += piece.slice(start);
    checkLineLength(path, recordLine, record.length);
  }

  function end(): void {
    if (!isClosed)
      throw refusal(
        path,
        `its list is still open at line ${recordLine || line}, so it was cut short`,
      );
  }
  return { push, end };
}
