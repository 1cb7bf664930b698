// How the rows are narrowed and shown.
import type { JSX } from "preact";
import { runCommand } from "../state/commands";
import type { Rows } from "../model/rows";
import { change, rearrange, setFilters, store } from "../state/store";
import { Button, TextField } from "./toolkit";
import { Chip, Select, Toggle } from "./controls";

export function ViewBar({ rows, summaryOpen }: { rows?: Rows; summaryOpen: boolean }): JSX.Element {
  const {
    state,
    status: { source, table, phase, task },
  } = store;
  const gallery = state.layout === "gallery";
  const search = state.filters.find((filter) => filter.kind === "search")?.text ?? "";
  const size = gallery
    ? ({ name: "tileSize", min: 64, max: 384, label: "Tile size" } as const)
    : ({ name: "thumbnailSize", min: 24, max: 256, label: "Thumbnail size" } as const);
  // Groups put the rows in another order, and only the gallery has them.
  const showAs = (layout: typeof state.layout): void =>
    (state.groupBy && layout !== state.layout ? rearrange : change)({ layout });
  return (
    <div class="bar view-bar">
      <div class="group grows" role="group" aria-label="Filters">
        <Toggle
          label="Summary"
          icon="graph"
          pressed={summaryOpen}
          onToggle={() => change({ summaryOpen: !summaryOpen })}
        />
        {table?.searchable !== false && (
          <TextField
            label="Search by name"
            icon="search"
            placeholder="Search names: text or *.glob"
            value={search}
            // On a cluster each search is a job, so there it waits for a pause.
            eager={!source.remote}
            onCommit={(text) => setFilters("search", text ? [{ kind: "search", text }] : [])}
          />
        )}
        {table?.ofFiles !== false && (
          <Button
            look="quiet"
            icon="shield"
            label="Check Files"
            title="Find corrupt, mislabelled and duplicate files"
            disabled={phase !== "ready" || !!task}
            onClick={() => runCommand("check", rows)}
          />
        )}
        {rows?.view.chips.map(({ facet, text }) => (
          <Chip key={facet} text={text} onRemove={() => setFilters(facet, [])} />
        ))}
      </div>
      <div class="group" role="group" aria-label="View">
        {gallery && !!table?.groupings.length && (
          <Select
            label="Group by"
            value={state.groupBy ?? ""}
            choices={[
              ["", "nothing"],
              ...table.groupings.map(({ facet, title }): [string, string] => [facet, title]),
            ]}
            onChange={(facet) => rearrange({ groupBy: facet || undefined })}
          />
        )}
        {(gallery ||
          rows?.view.columns.some(({ look }) => look === "pictures" || look === "either")) && (
          <input
            type="range"
            aria-label={size.label}
            title={size.label}
            min={size.min}
            max={size.max}
            step={8}
            value={state[size.name]}
            onInput={(event) => change({ [size.name]: event.currentTarget.valueAsNumber })}
          />
        )}
        {!gallery && (
          <Button
            look="icon"
            icon="checklist"
            label="Choose Columns"
            disabled={!rows}
            onClick={() => runCommand("chooseColumns", rows)}
          />
        )}
        <span class="switch">
          <Toggle label="Table" icon="table" pressed={!gallery} onToggle={() => showAs("table")} />
          <Toggle
            label="Gallery"
            icon="file-media"
            pressed={gallery}
            onToggle={() => showAs("gallery")}
          />
        </span>
        <Toggle
          label="Details"
          icon="layout-sidebar-right"
          pressed={state.detailOpen}
          onToggle={() => change({ detailOpen: !state.detailOpen })}
        />
      </div>
    </div>
  );
}
