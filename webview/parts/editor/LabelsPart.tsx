// The label files, their key, and what they would give one file.
import type { JSX } from "preact";
import { formatCount, plural } from "../../../src/protocol/shared";
import type { LabelsTrial } from "../../../src/protocol/trial";
import { call } from "../../state/host";
import { store } from "../../state/store";
import { Chip, Select } from "../controls";
import { Icon } from "../toolkit";
import { Part, type PartProps } from "./Part";

const BROWSE = "browse";

function shortPath(path: string): string {
  const folder = `${store.status.source.paths[0].replaceAll("\\", "/")}/`;
  return path.startsWith(folder) ? path.slice(folder.length) : path.replace(/.*\//, "…/");
}

function Joined({ labels, files }: { labels: LabelsTrial; files: number }): JSX.Element {
  const { example, labelledFiles, strayLines } = labels;
  return (
    <>
      {example && (
        <p class="example">
          <span class="clipped">{example.name}</span>
          <Icon name="arrow-right" />
          {example.values.map(([name, text]) => (
            <span key={name} class="tag clipped" title={text}>
              <span class="dim">{name}</span> {text.replace(/\s+/g, " ")}
            </span>
          ))}
        </p>
      )}
      <p class="hint">
        Labels for {formatCount(labelledFiles)} of {plural(files, "file")}
        {strayLines > 0 && `; ${plural(strayLines, "line")} without a file`}
      </p>
    </>
  );
}

export function LabelsPart({
  draft,
  trial,
  edit,
  onError,
}: PartProps & { onError(error: unknown): void }): JSX.Element {
  const { labels = [], labelsKey = "" } = draft;
  const others = (trial?.candidates ?? []).filter((path) => !labels.includes(path));
  const keys = new Set([...(trial?.keyChoices ?? []), labelsKey].filter(Boolean));
  const foundKeys = labelsKey ? "" : trial?.labels?.keys.join(", ");

  async function add(choice: string): Promise<void> {
    const paths = choice === BROWSE ? await call("browseLabels", {}) : [choice];
    edit({ labels: [...new Set([...labels, ...paths])] });
  }

  function remove(path: string): void {
    const left = labels.filter((each) => each !== path);
    edit({ labels: left, labelsKey: left.length ? labelsKey : undefined });
  }

  return (
    <Part title="Label file" error={trial?.errors.labels}>
      <div class="group label-files">
        {labels.map((path) => (
          <Chip key={path} text={shortPath(path)} onRemove={() => remove(path)} />
        ))}
        <select
          aria-label="Add a label file"
          onChange={({ currentTarget }) => {
            add(currentTarget.value).catch(onError);
            currentTarget.value = "";
          }}
        >
          <option value="" hidden>
            {labels.length ? "Add…" : "Choose…"}
          </option>
          {others.map((path) => (
            <option key={path} value={path}>
              {shortPath(path)}
            </option>
          ))}
          <option value={BROWSE}>Browse…</option>
        </select>
        {labels.length > 0 && (
          <Select
            label="Key"
            value={labelsKey}
            choices={[
              ["", foundKeys ? `${foundKeys} (found)` : "find it"],
              ...[...keys].map((name): [string, string] => [name, name]),
            ]}
            onChange={(name) => edit({ labelsKey: name })}
          />
        )}
      </div>
      {trial?.labels && <Joined labels={trial.labels} files={trial.files} />}
    </Part>
  );
}
