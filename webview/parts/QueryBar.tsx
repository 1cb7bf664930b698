// What is read, and what can be done with it.
import type { JSX } from "preact";
import {
  ARCHIVE_OPTIONS,
  FORMATS,
  optionValue,
  READ_FORMATS,
  withoutSecretOptions,
  type Format,
} from "../../src/protocol/shared";
import type { Rows } from "../model/rows";
import { runCommand } from "../state/commands";
import { ask, read, setOptions, store } from "../state/store";
import { Chip, Select } from "./controls";
import { Button, Checkbox, TextField } from "./toolkit";

/** The options that have a control of their own. Any other that is set shows as a chip. */
const OPTIONS_WITH_CONTROLS: Record<Format, string[]> = {
  binaryFile: ["pathGlobFilter", "recursiveFileLookup"],
  image: ["pathGlobFilter", "recursiveFileLookup", "dropInvalid"],
  parquet: ["pathGlobFilter", "recursiveFileLookup"],
  delta: ["versionAsOf", "timestampAsOf"],
};

/** An option with a placeholder is typed, and the others are ticked. */
const PLACEHOLDERS: Record<string, string | undefined> = {
  pathGlobFilter: "*.jpg",
  versionAsOf: "latest",
  timestampAsOf: "2024-06-15 10:00",
};

function optionControl(name: string): JSX.Element {
  const value = optionValue(store.status.reading.options, name) ?? "";
  const placeholder = PLACEHOLDERS[name];
  return placeholder ? (
    <TextField
      key={name}
      label={name}
      placeholder={placeholder}
      value={value}
      onCommit={(text) => setOptions({ [name]: text || null })}
    />
  ) : (
    <Checkbox
      key={name}
      label={name}
      checked={/^true$/i.test(value)}
      onChange={(on) => setOptions({ [name]: on ? "true" : null })}
    />
  );
}

function readsArchives(): boolean {
  const { format, options } = store.status.reading;
  const isSet = ([name, value]: string[]): boolean =>
    optionValue(options, name)?.toLowerCase() === value;
  return format === "binaryFile" && Object.entries(ARCHIVE_OPTIONS).every(isSet);
}

/** Stands for both of Spark's switches, and shows only where there is an archive. */
function ArchivesControl(): JSX.Element | null {
  const { reading, table } = store.status;
  const checked = readsArchives();
  if (!checked && !(reading.format === "binaryFile" && table?.hasArchives)) return null;
  const removed = Object.fromEntries(Object.keys(ARCHIVE_OPTIONS).map((name) => [name, null]));
  return (
    <Checkbox
      label="archives"
      checked={checked}
      onChange={(on) => setOptions(on ? ARCHIVE_OPTIONS : removed)}
    />
  );
}

/** What was chosen for files does not fit a table, nor the other way round. */
function readAs(format: Format): void {
  const { reading } = store.status;
  const staysFiles = READ_FORMATS[format].rowPerFile && READ_FORMATS[reading.format].rowPerFile;
  read({ format, dataset: staysFiles ? reading.dataset : undefined });
}

function ReaderOptions(): JSX.Element {
  const { format, options } = store.status.reading;
  const withControls = OPTIONS_WITH_CONTROLS[format];
  const covered = [...withControls, ...(readsArchives() ? Object.keys(ARCHIVE_OPTIONS) : [])];
  const others = Object.entries(withoutSecretOptions(options)).filter(
    ([name]) => !covered.some((each) => each.toLowerCase() === name.toLowerCase()),
  );
  return (
    <div class="group grows" role="group" aria-label="Reader options">
      <Select
        label="format"
        value={format}
        choices={FORMATS.map((each) => [each, each])}
        onChange={(each) => readAs(each as Format)}
      />
      {withControls.map(optionControl)}
      <ArchivesControl />
      {others.map(([name, value]) => (
        <Chip
          key={name}
          text={`${name} = ${value}`}
          onRemove={() => setOptions({ [name]: null })}
        />
      ))}
      <Button
        look="icon"
        icon="add"
        label="Set Another Option"
        onClick={() => ask("chooseOption", {})}
      />
    </div>
  );
}

function Actions({ rows }: { rows?: Rows }): JSX.Element {
  const { source, phase, task } = store.status;
  const { remote } = source;
  const idle = phase === "ready" && !!rows && !task;
  return (
    <div class="group" role="group" aria-label="Actions">
      <Button
        look={remote ? "quiet" : "icon"}
        icon="server"
        label={remote?.replace(/\/;.*/, "") ?? "Run on a Spark Cluster"}
        onClick={() => ask("chooseConnection", {})}
      />
      <Button
        look="icon"
        icon="refresh"
        label="Refresh"
        disabled={!!task}
        onClick={() => runCommand("refresh", rows)}
      />
      <Button
        look="icon"
        icon="code"
        label="Copy as Code"
        disabled={!rows}
        onClick={() => runCommand("copyCode", rows)}
      />
      {!remote && (
        <Button
          label="Export…"
          title="Parquet parts, Delta or Hugging Face"
          disabled={!idle}
          onClick={() => runCommand("export", rows)}
        />
      )}
      <Button
        look="primary"
        label={remote ? "Export on Spark" : "Export to Parquet"}
        disabled={!idle}
        onClick={() => runCommand(remote ? "export" : "exportParquet", rows)}
      />
    </div>
  );
}

export function QueryBar({ rows }: { rows?: Rows }): JSX.Element {
  return (
    <div class="bar query-bar">
      <ReaderOptions />
      <Actions rows={rows} />
    </div>
  );
}
