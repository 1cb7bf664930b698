import type { JSX } from "preact";
import type { TableInfo, ViewInfo } from "../../src/protocol/data";
import { countSelected } from "../../src/protocol/selection";
import { formatBytes, formatCount, plural } from "../../src/protocol/shared";
import { ask, store } from "../state/store";
import { Link } from "./controls";
import { SizeSlider } from "./SizeSlider";
import { Icon } from "./toolkit";

function describeRows(view: ViewInfo, table: TableInfo): string {
  const { selection, filters, finding } = store.state;
  const selected = countSelected(selection);
  const filtered = filters.length > 0 || !!finding;
  const facts = [
    filtered
      ? `${formatCount(view.matching)} of ${plural(table.rowCount, "row")}`
      : plural(view.matching, "row"),
  ];
  if (selected > 0) facts.push(`${formatCount(selected)} selected`);
  if (view.bytes !== undefined) facts.push(formatBytes(view.bytes));
  return facts.join(" · ");
}

export function StatusLine({ view }: { view?: ViewInfo }): JSX.Element {
  const { table, phase, found, source } = store.status;
  return (
    <footer>
      <span class="facts" role="status" aria-live={phase === "listing" ? "off" : "polite"}>
        {view && table && describeRows(view, table)}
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
      <SizeSlider view={view} />
    </footer>
  );
}
