// A value that is not a path or bytes: a list as tags, and an added text on as many lines as fit.
import type { JSX } from "preact";
import type { Cell } from "../../src/protocol/data";

export function Tags({ items }: { items: string[] }): JSX.Element {
  return (
    <span class="tags">
      {items.map((item, i) => (
        <span key={i} class="tag clipped">
          {item}
        </span>
      ))}
    </span>
  );
}

export function CellText({ cell, lines }: { cell: Cell; lines: number }): JSX.Element {
  if (cell.items?.length) return <Tags items={cell.items} />;
  const text = cell.text.trim();
  if (text === "NULL" || !text) return <span class="clipped dim">{text || "(empty)"}</span>;
  if (lines === 1) return <span class="clipped">{text.replace(/\s*\n\s*/g, " ↵ ")}</span>;
  return (
    <span class="clamped" style={{ WebkitLineClamp: String(lines) }}>
      {text}
    </span>
  );
}
