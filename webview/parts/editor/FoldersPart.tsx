// A real path, with a field under each folder to name its column.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { exceptionsOf, levelText, requiredName, withLevel } from "../../model/choices";
import type { Reading } from "../../../src/protocol/state";
import { range } from "../../model/numbers";
import { Chip } from "../controls";
import { Button, Icon, TextField } from "../toolkit";
import { describeValues, Part, type PartProps } from "./Part";

/** Without a listing to go by, as on a cluster, one more level than has a name can be named. */
function countLevels({ draft, trial }: PartProps): number {
  const spare = trial && !trial.examples.length ? 1 : 0;
  return Math.max(draft.levels.length + spare, trial?.levels.length ?? 0);
}

function Level(props: PartProps & { depth: number; folder: string | undefined }): JSX.Element {
  const { draft, trial, edit, depth, folder } = props;
  const level = draft.levels[depth];
  const required = requiredName(level);
  const values = trial?.levels[depth] && describeValues(trial.levels[depth]);
  return (
    <div class="level" data-named={!!levelText(level)}>
      <span class="segment" title={folder}>
        <Icon name="folder" />
        <span class="clipped">{folder ?? "–"}</span>
      </span>
      <TextField
        eager
        unlabelled
        label={`Column of folder level ${depth + 1}`}
        placeholder={required ? `only ${required}` : "no column"}
        value={levelText(level)}
        onCommit={(text) => edit({ levels: withLevel(draft, depth, text) })}
      />
      <span class="hint clipped" title={values}>
        {values}
      </span>
    </div>
  );
}

export function FoldersPart(props: PartProps & { opened: Reading }): JSX.Element {
  const { draft, trial, edit, opened } = props;
  const [turn, setTurn] = useState(0);
  const examples = trial?.examples ?? [];
  const example = examples.at(turn % examples.length);
  const depths = range(0, countLevels(props));
  return (
    <Part title="Folders" error={trial?.errors.layout}>
      <div class="levels">
        {depths.map((depth) => (
          <Level key={depth} {...props} depth={depth} folder={example?.levels[depth]} />
        ))}
        {example && (
          <span class="segment" title={example.name}>
            <Icon name="file" />
            <span class="clipped">{example.name}</span>
            {examples.length > 1 && (
              <Button
                look="icon"
                icon="arrow-swap"
                label="Another Example"
                onClick={() => setTurn(turn + 1)}
              />
            )}
          </span>
        )}
      </div>
      {trial && !depths.length && <p class="hint">No file is in a subfolder.</p>}
      {draft.exceptions.length > 0 && (
        <div class="group">
          <span class="hint">Except</span>
          {exceptionsOf(draft, opened).map((pattern, i) => (
            <Chip
              key={i}
              text={pattern}
              onRemove={() => edit({ exceptions: draft.exceptions.toSpliced(i, 1) })}
            />
          ))}
        </div>
      )}
    </Part>
  );
}
