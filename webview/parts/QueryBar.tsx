// What is read, and what can be done with it.
import type { JSX } from "preact";
import { FORMATS, optionValue, withoutSecretOptions, type Format } from "../../src/protocol/shared";
import { runCommand } from "../state/commands";
import type { Rows } from "../model/rows";
import { ask, read, setOptions, store } from "../state/store";
import { Button, Checkbox, TextField } from "./toolkit";
import { Chip, Select } from "./controls";

export function QueryBar({ rows }: { rows?: Rows }): JSX.Element {
  const {
    reading: { format, options },
    source: { remote },
    phase,
    task,
  } = store.status;
  const own = {
    binaryFile: ["pathGlobFilter", "recursiveFileLookup", "mimeType"],
    image: ["pathGlobFilter", "recursiveFileLookup", "dropInvalid"],
    parquet: ["pathGlobFilter", "recursiveFileLookup"],
    delta: ["versionAsOf"],
  }[format];
  const others = Object.entries(withoutSecretOptions(options)).filter(
    ([name]) => !own.some((each) => each.toLowerCase() === name.toLowerCase()),
  );
  const idle = phase === "ready" && !!rows && !task;

  function control(name: string): JSX.Element {
    const value = optionValue(options, name) ?? "";
    const placeholder = { pathGlobFilter: "*.jpg", mimeType: "image/*", versionAsOf: "latest" }[
      name
    ];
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

  return (
    <div class="bar query-bar">
      <div class="group grows" role="group" aria-label="Reader options">
        <Select
          label="format"
          value={format}
          choices={FORMATS.map((each) => [each, each])}
          onChange={(each) => read({ format: each as Format })}
        />
        {own.map(control)}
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
    </div>
  );
}
