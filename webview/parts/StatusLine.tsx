import type { JSX } from "preact";
import type { ViewInfo } from "../../src/protocol/data";
import { countSelected } from "../../src/protocol/selection";
import { formatBytes, formatCount, plural } from "../../src/protocol/shared";
import { ask, store } from "../state/store";
import { Icon } from "./toolkit";
import { Link } from "./controls";

export function StatusLine({ view }: { view?: ViewInfo }): JSX.Element {
  const {
    state: { selection, filters, finding },
    status: { table, phase, found, source },
  } = store;
  const selected = countSelected(selection);
  const filtered = filters.length > 0 || !!finding;
  const facts = view &&
    table && [
      filtered
        ? `${formatCount(view.matching)} of ${plural(table.rowCount, "row")}`
        : plural(view.matching, "row"),
      selected > 0 && `${formatCount(selected)} selected`,
      view.bytes !== undefined && formatBytes(view.bytes),
    ];
  return (
    <footer>
      <span class="facts" role="status" aria-live={phase === "listing" ? "off" : "polite"}>
        {facts?.filter(Boolean).join(" · ")}
      </span>
      {phase === "listing" && table && (
        <span class="listing">
          <Icon name="loading codicon-modifier-spin" />
          Listing: {formatCount(found)} found <Link onClick={() => ask("stop", {})}>Cancel</Link>
        </span>
      )}
      <span class="source clipped dim" title={source.paths.join("\n")}>
        {source.paths.join(", ")}
      </span>
    </footer>
  );
}
