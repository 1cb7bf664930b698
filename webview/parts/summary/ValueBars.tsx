// A bar for each value of a facet. A click adds the value to the filter, or takes it out.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Facet } from "../../../src/protocol/data";
import { columnOfFacet } from "../../../src/protocol/facets";
import { formatCount, plural } from "../../../src/protocol/shared";
import { useRovingFocus } from "../../hooks/useRovingFocus";
import { setFilters, store } from "../../state/store";
import { Link } from "../controls";
import { barLengths } from "./barLengths";

const FIRST_BARS = 8;

function toggleValue(facet: string, value: string | null): void {
  const column = columnOfFacet(facet);
  const filter = store.state.filters.find((each) =>
    each.kind === "in" ? each.column === column : each.kind === facet,
  );
  const chosen: (string | null)[] = filter && "values" in filter ? filter.values : [];
  const values = chosen.includes(value)
    ? chosen.filter((each) => each !== value)
    : [...chosen, value];
  if (!values.length) setFilters(facet, []);
  else if (column !== undefined) setFilters(facet, [{ kind: "in", column, values }]);
  else setFilters(facet, [{ kind: facet as "folder" | "extension", values: values as string[] }]);
}

export function ValueBars({
  facet,
  title,
  bars,
  more,
}: Extract<Facet, { kind: "values" }>): JSX.Element {
  const [all, setAll] = useState(false);
  const shown = bars.filter(({ selected }, i) => all || i < FIRST_BARS || selected);
  const roving = useRovingFocus(shown.length);
  const lengthOf = barLengths(bars);

  return (
    <>
      <div class="bars" role="group" aria-label={title} onKeyDown={roving.onKeyDown}>
        {shown.map(({ value, label, count, selected }, i) => (
          <button
            key={value}
            title={label}
            aria-label={`${label}, ${plural(count, "row")}`}
            aria-pressed={selected}
            onClick={() => toggleValue(facet, value)}
            {...roving.item(i)}
          >
            <span class="clipped">{label}</span> <span class="count">{formatCount(count)}</span>
            <span class="track">
              <span class="fill" style={{ width: lengthOf(count) }} />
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
