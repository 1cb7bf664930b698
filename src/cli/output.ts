// Results go to standard output; everything else goes to standard error.
import { once } from "node:events";
import { escapeControls } from "../core/table/text";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const PIECE_CHARACTERS = 1 << 16;

let drawnAt = 0;

/** Waits while the reader is behind, so memory stays flat. */
export async function print(text: string): Promise<void> {
  clearProgress();
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

export async function printLines(lines: Iterable<string>): Promise<void> {
  let piece = "";
  for (const line of lines) {
    piece += `${line}\n`;
    if (piece.length < PIECE_CHARACTERS) continue;
    await print(piece);
    piece = "";
  }
  await print(piece);
}

/** File names in a message must not steer the terminal. */
export function tell(message: string): void {
  clearProgress();
  process.stderr.write(`${message.split("\n").map(escapeControls).join("\n")}\n`);
}

export function note(message: string): void {
  tell(`Note: ${escapeControls(message)}`);
}

/** Draws on a terminal only, and only once a job has taken long enough to need it. */
export function showProgress(message: string, fraction?: number): void {
  const now = process.uptime() * 1000;
  if (now < 3 * REDRAW_MS || now - drawnAt < REDRAW_MS || !process.stderr.isTTY) return;
  drawnAt = now;
  const bar =
    fraction === undefined
      ? ""
      : `[${"#".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH)}] `;
  process.stderr.write(`\r${(bar + message).slice(0, (process.stderr.columns || 80) - 1)}\x1B[K`);
}

export function clearProgress(): void {
  if (drawnAt) process.stderr.write("\r\x1B[K");
  drawnAt = 0;
}
