// The start of a file, as text if it is text and else as a hex dump.
import type { JSX } from "preact";
import type { ContentStart } from "../../../src/protocol/data";
import { hexByte } from "../../../src/protocol/shared";

const BYTES_PER_LINE = 8;

function letterOf(byte: number): string {
  return byte >= 32 && byte < 127 ? String.fromCharCode(byte) : ".";
}

function hexDump(bytes: Uint8Array): string {
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += BYTES_PER_LINE) {
    const line = [...bytes.subarray(offset, offset + BYTES_PER_LINE)];
    const address = offset.toString(16).padStart(6, "0");
    const hex = line.map(hexByte).join(" ");
    const letters = line.map(letterOf).join("");
    lines.push(`${address}  ${hex.padEnd(BYTES_PER_LINE * 3)} ${letters}`);
  }
  return lines.join("\n");
}

export function Bytes({ text, head }: ContentStart): JSX.Element {
  return (
    <pre
      class={text === undefined ? "hex" : "text"}
      tabIndex={0}
      role="group"
      aria-label={text === undefined ? "The first bytes" : "The start of the text"}
    >
      {text ?? hexDump(head)}
    </pre>
  );
}
