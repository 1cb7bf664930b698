// A file's name. Where room is short it loses its middle, since names mostly differ at their ends.
import type { JSX } from "preact";

/** A number and an extension. Other scripts stay in one piece, as their letters may join or run leftwards. */
const START_AND_END = /^([ -~]{8,})([!-~]{8})$/;

export function FileName({ name }: { name: string }): JSX.Element {
  const [, start, end] = START_AND_END.exec(name) ?? [];
  if (!end) return <span class="name clipped">{name}</span>;
  return (
    <span class="name clipped in-two">
      <span class="clipped">{start}</span>
      {end}
    </span>
  );
}
