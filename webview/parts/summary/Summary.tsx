// Counts of the rows, as bars that filter.
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Facet, ViewInfo } from "../../../src/protocol/data";
import { columnOfFacet } from "../../../src/protocol/facets";
import { formatCount, plural } from "../../../src/protocol/shared";
import { useRequest } from "../../hooks/useRequest";
import { call } from "../../state/host";
import { setFilters, store } from "../../state/store";
import { Link, useRoving } from "../controls";

const FIRST_BARS = 8;

function shareOfLargest(bars: Facet["bars"]): (count: number) => string {
  const largest = Math.max(1, ...bars.map(({ count }) => count));
  return (count) => (count ? `max(2px, ${(count / largest) * 100}%)` : "0");
}

function Values({ facet, title, bars, more }: Extract<Facet, { kind: "values" }>): JSX.Element {
  const [all, setAll] = useState(false);
  const shown = bars.filter(({ selected }, i) => all || i < FIRST_BARS || selected);
  const [roving, share] = [useRoving(shown.length), shareOfLargest(bars)];

  function toggle(value: string | null): void {
    const column = columnOfFacet(facet);
    const filter = store.state.filters.find((each) =>
      each.kind === "in" ? each.column === column : each.kind === facet,
    );
    const chosen: (string | null)[] = filter && "values" in filter ? filter.values : [];
    const values = chosen.includes(value)
      ? chosen.filter((each) => each !== value)
      : [...chosen, value];
    if (!values.length) setFilters(facet, []);
    else
      setFilters(facet, [
        column === undefined
          ? { kind: facet as "folder", values: values as string[] }
          : { kind: "in", column, values },
      ]);
  }

  return (
    <>
      <div class="bars" role="group" aria-label={title} onKeyDown={roving.onKeyDown}>
        {shown.map(({ value, label, count, selected }, i) => (
          <button
            key={value}
            title={label}
            aria-label={`${label}, ${plural(count, "row")}`}
            aria-pressed={selected}
            onClick={() => toggle(value)}
            {...roving.item(i)}
          >
            <span class="clipped">{label}</span> <span class="count">{formatCount(count)}</span>
            <span class="track">
              <span class="fill" style={{ width: share(count) }} />
            </span>
          </button>
        ))}
      </div>
      {all && more > 0 && <p class="dim">and {formatCount(more)} rarer values</p>}
      {bars.length > FIRST_BARS && (
        <Link onClick={() => setAll(!all)}>
          {all ? "Show fewer" : `Show ${formatCount(bars.length - shown.length)} more`}
        </Link>
      )}
    </>
  );
}

/** Click a bar, drag across several, or Shift+click to extend. */
function Histogram({
  facet,
  title,
  bars,
  least,
  most,
}: Extract<Facet, { kind: "range" }>): JSX.Element {
  const [roving, share] = [useRoving(bars.length), shareOfLargest(bars)];
  const pressed = useRef<number | undefined>(undefined);
  const chosen = bars.flatMap(({ selected }, i) => (selected ? [i] : []));

  function choose(...ends: number[]): void {
    const column = columnOfFacet(facet)!;
    setFilters(facet, [
      { kind: "compare", column, op: ">=", value: bars[Math.min(...ends)].from },
      { kind: "compare", column, op: "<", value: bars[Math.max(...ends)].to },
    ]);
  }

  return (
    <>
      <div
        class="histogram"
        role="group"
        aria-label={title}
        onKeyDown={roving.onKeyDown}
        onPointerLeave={() => (pressed.current = undefined)}
      >
        {bars.map(({ label, count, selected }, i) => (
          <button
            key={i}
            title={`${label}: ${plural(count, "row")}`}
            aria-label={`${label}, ${plural(count, "row")}`}
            aria-pressed={selected}
            onPointerDown={() => (pressed.current = i)}
            onPointerUp={() =>
              pressed.current !== undefined && pressed.current !== i && choose(pressed.current, i)
            }
            onClick={({ shiftKey }) =>
              selected && chosen.length === 1
                ? setFilters(facet, [])
                : choose(i, ...(shiftKey ? chosen : []))
            }
            {...roving.item(i)}
          >
            <span class="fill" style={{ height: share(count) }} />
          </button>
        ))}
      </div>
      <div class="axis dim">
        {[least, most].map((end, i) => (
          <span key={i} title={end}>
            {end.replace(least.slice(0, 10) === most.slice(0, 10) ? /^\d{4}-\S+ / : / \d\d:.*/, "")}
          </span>
        ))}
      </div>
    </>
  );
}

export function Summary({ view }: { view: ViewInfo }): JSX.Element {
  const { value: facets, current } = useRequest(
    (signal) => call("facets", { view: view.id }, signal),
    [view.id],
  );
  return (
    <aside class="summary" aria-label="Summary" aria-busy={!current}>
      {facets?.map((facet) => (
        <section key={facet.facet} data-filtering={facet.bars.some(({ selected }) => selected)}>
          <h2 class="clipped">
            {facet.title}
            {facet.kind === "values" && (
              <span class="dim">{formatCount(facet.bars.length + facet.more)}</span>
            )}
          </h2>
          {facet.kind === "values" ? <Values {...facet} /> : <Histogram {...facet} />}
        </section>
      ))}
      {!facets?.length && (
        <p class="dim">{current ? "This table has no column to count by." : "Counting…"}</p>
      )}
    </aside>
  );
}
