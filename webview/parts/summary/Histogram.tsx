import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Facet } from "../../../src/protocol/data";
import { columnOfFacet } from "../../../src/protocol/facets";
import { plural } from "../../../src/protocol/shared";
import { useRovingFocus } from "../../hooks/useRovingFocus";
import { setFilters } from "../../state/store";
import { barLengths } from "./barLengths";
import { Bounds } from "./Bounds";

/** An end of the axis. Of a timestamp it keeps the time if both ends are on one day, and else the date. */
function axisLabel(end: string, least: string, most: string): string {
  const sameDay = least.slice(0, 10) === most.slice(0, 10);
  return sameDay ? end.replace(/^\d{4}-\S+ /, "") : end.replace(/ \d\d:.*/, "");
}

/** Click a bar, drag across several, or Shift+click to extend. */
export function Histogram(range: Extract<Facet, { kind: "range" }>): JSX.Element {
  const { facet, title, bars, least, most, typed } = range;
  const roving = useRovingFocus(bars.length);
  const lengthOf = barLengths(bars);
  const pressed = useRef<number | undefined>(undefined);
  const chosen = bars.flatMap(({ selected }, i) => (selected ? [i] : []));

  function choose(...ends: number[]): void {
    const column = columnOfFacet(facet)!;
    setFilters(facet, [
      { kind: "compare", column, op: ">=", value: bars[Math.min(...ends)].from },
      { kind: "compare", column, op: "<", value: bars[Math.max(...ends)].to },
    ]);
  }

  function endDrag(index: number): void {
    if (pressed.current !== undefined && pressed.current !== index) choose(pressed.current, index);
  }

  function click(index: number, { shiftKey }: MouseEvent): void {
    if (bars[index].selected && chosen.length === 1) setFilters(facet, []);
    else if (shiftKey) choose(index, ...chosen);
    else choose(index);
  }

  return (
    <>
      <div
        class="histogram"
        role="group"
        aria-label={title}
        onKeyDown={roving.onKeyDown}
        onPointerLeave={() => {
          pressed.current = undefined;
        }}
      >
        {bars.map(({ label, count, selected }, i) => (
          <button
            key={i}
            title={`${label}: ${plural(count, "row")}`}
            aria-label={`${label}, ${plural(count, "row")}`}
            aria-pressed={selected}
            onPointerDown={() => {
              pressed.current = i;
            }}
            onPointerUp={() => endDrag(i)}
            onClick={(event) => click(i, event)}
            {...roving.item(i)}
          >
            <span class="fill" style={{ height: lengthOf(count) }} />
          </button>
        ))}
      </div>
      {typed ? (
        <Bounds {...range} />
      ) : (
        <div class="axis dim">
          {[least, most].map((end, i) => (
            <span key={i} title={end}>
              {axisLabel(end, least, most)}
            </span>
          ))}
        </div>
      )}
    </>
  );
}
