// Counts of the rows, as bars that filter.
import type { JSX } from "preact";
import type { ViewInfo } from "../../../src/protocol/data";
import { formatCount } from "../../../src/protocol/shared";
import { useRequest } from "../../hooks/useRequest";
import { call } from "../../state/host";
import { Histogram } from "./Histogram";
import { ValueBars } from "./ValueBars";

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
          {facet.kind === "values" ? <ValueBars {...facet} /> : <Histogram {...facet} />}
        </section>
      ))}
      {!facets?.length && (
        <p class="dim">{current ? "This table has no column to count by." : "Counting…"}</p>
      )}
    </aside>
  );
}
