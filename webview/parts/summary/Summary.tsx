// Counts of the rows, as bars that filter.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ViewInfo } from "../../../src/protocol/data";
import { formatCount } from "../../../src/protocol/shared";
import { useRequest } from "../../hooks/useRequest";
import { offersFacts, runCommand } from "../../state/commands";
import { call } from "../../state/host";
import { store } from "../../state/store";
import { Link } from "../controls";
import { Histogram } from "./Histogram";
import { ValueBars } from "./ValueBars";

export function Summary({ view }: { view: ViewInfo }): JSX.Element {
  const [requested, setRequested] = useState<string[]>([]);
  const { value: facets, current } = useRequest(
    (signal) => call("facets", { view: view.id, requested }, signal),
    [view.id, requested],
  );
  const { table, reading } = store.status;
  const uncounted = (table?.groupings ?? []).filter(
    ({ facet, onRequest }) => onRequest && !facets?.some((each) => each.facet === facet),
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
      {facets && uncounted.length > 0 && (
        <div class="uncounted">
          {uncounted.map(({ facet, title }) => (
            <Link key={facet} onClick={() => setRequested([...requested, facet])}>
              <span class="clipped">Count by {title}</span>
            </Link>
          ))}
        </div>
      )}
      {facets && (
        <div class="uncounted">
          {offersFacts() && (
            <Link onClick={() => runCommand("addFacts", undefined)}>Add media facts</Link>
          )}
          {table?.facts === "shown" && (
            <Link onClick={() => runCommand("removeFacts", undefined)}>Remove media facts</Link>
          )}
          {reading.dataset?.hub && (
            <Link onClick={() => runCommand("changeLabels", undefined)}>Change config…</Link>
          )}
          {table?.ofFiles && (
            <Link onClick={() => runCommand("changeLabels", undefined)}>
              {reading.dataset ? "Change labels…" : "Add labels…"}
            </Link>
          )}
        </div>
      )}
    </aside>
  );
}
