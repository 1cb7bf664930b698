// How the rows are narrowed and shown.
import type { JSX } from "preact";
import { showsCopies } from "../../src/protocol/facets";
import type { PanelState } from "../../src/protocol/state";
import { captionChoices, captionColumn } from "../model/columns";
import type { Rows } from "../model/rows";
import { runCommand } from "../state/commands";
import { ask, change, rearrange, setFilters, store } from "../state/store";
import { Chip, Select, Toggle } from "./controls";
import { Button, TextField } from "./toolkit";

interface ViewBarProps {
  rows?: Rows;
  summaryOpen: boolean;
}

function showAs(layout: PanelState["layout"]): void {
  // Groups and likeness put the rows in another order, and only the gallery has them.
  const reorders = store.state.groupBy || store.status.similar;
  if (reorders && layout !== store.state.layout) rearrange({ layout });
  else change({ layout });
}

function stopSortingByLikeness(): void {
  rearrange({});
  ask("dismiss", { what: "similar" });
}

function FilterControls({ rows, summaryOpen }: ViewBarProps): JSX.Element {
  const { source, table, phase, task, similar } = store.status;
  const search = store.state.filters.find((filter) => filter.kind === "search")?.text ?? "";
  return (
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
      {(!table || table.checkable) && (
        <Button
          look="quiet"
          icon="shield"
          label="Check Files"
          title="Find damaged files, copies, and leaks between splits"
          disabled={phase !== "ready" || !!task}
          onClick={() => runCommand("check", rows)}
        />
      )}
      {similar && store.state.layout === "gallery" && (
        <Chip text={`Similar to ${similar.name}`} onRemove={stopSortingByLikeness} />
      )}
      {rows?.view.chips.map(({ facet, text }) => (
        <Chip key={facet} text={text} onRemove={() => setFilters(facet, [])} />
      ))}
    </div>
  );
}

function CaptionSelect({ view: { columns } }: Rows): JSX.Element | null {
  const choices = captionChoices(columns).map(({ id, title }): [string, string] => [id, title]);
  if (!choices.length) return null;
  return (
    <Select
      label="Caption"
      value={captionColumn(columns, store.state.caption)?.id ?? ""}
      choices={[["", "nothing"], ...choices]}
      onChange={(caption) => change({ caption })}
    />
  );
}

function LayoutControls({ rows }: { rows?: Rows }): JSX.Element {
  const { state } = store;
  const { table } = store.status;
  const gallery = state.layout === "gallery";
  // Copies come in their own groups, with their own captions.
  const arranges = gallery && !showsCopies(state.finding);
  return (
    <div class="group" role="group" aria-label="View">
      {arranges && !!table?.groupings.length && (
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
      {arranges && rows && <CaptionSelect {...rows} />}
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
  );
}

export function ViewBar({ rows, summaryOpen }: ViewBarProps): JSX.Element {
  return (
    <div class="bar view-bar">
      <FilterControls rows={rows} summaryOpen={summaryOpen} />
      <LayoutControls rows={rows} />
    </div>
  );
}
