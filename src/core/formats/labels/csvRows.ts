// Splits delimited text into rows with Papa Parse, and knows the line of each.
import Papa from "papaparse";
import { countBreaks } from "./textFile";

export interface Syntax {
  delimiter: string;
  quoted: boolean;
}

export interface Row {
  cells: string[];
  line: number;
  /** The row as the file has it, without spaces before quotes. */
  source: string;
  fault?: "unclosed" | "stray";
}

export interface RowSplitter {
  /** Gives the rows that this piece completes. */
  push(piece: string): void;
  end(): void;
  /** The row that is not yet complete. */
  pending(): { line: number; length: number };
  /** Whether spaces stood between a delimiter and a quote. */
  sawPadding(): boolean;
}

/** Many writers of text with tabs or pipes never quote, so there a quote that encloses no cell is part of the text. */
export function mayBeUnquoted(delimiter: string): boolean {
  return delimiter === "\t" || delimiter === "|";
}

/** Papa Parse sees a quote only at the very start of a cell. Matching whole cells leaves their insides alone. */
function quotedCellPattern(delimiter: string): RegExp {
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return new RegExp(`(^|[\\n${mark}])(?:(?!${mark})[ \\t])*("[^"]*(?:""[^"]*)*"?)`, "g");
}

export function splitRows({ delimiter, quoted }: Syntax, onRow: (row: Row) => void): RowSplitter {
  const quotedCell = quotedCellPattern(delimiter);
  let rest = "";
  let line = 1;
  let sawPadding = false;

  function parse(written: string, isLast: boolean): void {
    const mayBePadded = quoted && (delimiter === "\t" ? / "/ : /[ \t]"/).test(written);
    const text = mayBePadded ? written.replace(quotedCell, "$1$2") : written;
    sawPadding ||= text.length < written.length;
    let start = 0;
    const step = ({ data, errors, meta }: Papa.ParseStepResult<string[][]>): void => {
      const row: Row = { cells: data[0], line, source: text.slice(start, meta.cursor) };
      if (errors.length) row.fault = errors[0].code === "MissingQuotes" ? "unclosed" : "stray";
      line += countBreaks(row.source);
      start = meta.cursor;
      onRow(row);
    };
    // No text holds a zero. What Papa Parse calls its fast mode is the slower one here.
    const quoteChar = quoted ? '"' : "\0";
    const config = { delimiter, newline: "\n", quoteChar, fastMode: false, step } as const;
    new Papa.Parser(config).parse(text, 0, !isLast);
    rest = text.slice(start);
  }

  return {
    push: (piece) => parse(rest + piece, false),
    // Old tools end a file with Ctrl-Z.
    end: () => parse(`${rest.endsWith("\x1A") ? rest.slice(0, -1) : rest}\n`, true),
    pending: () => ({ line, length: rest.length }),
    sawPadding: () => sawPadding,
  };
}
