// The choices that are one line of text, each beside what it would give.
import type { JSX } from "preact";
import { plural } from "../../../src/protocol/shared";
import { joinList, splitList } from "../../model/choices";
import { TextField } from "../toolkit";
import { describeValues, Part, type PartProps } from "./Part";

interface TypedPartProps {
  title: string;
  placeholder: string;
  value: string;
  /** What the value gives or, without a value, what the field is for. */
  hint: string;
  error: string | undefined;
  onCommit(text: string): void;
}

function TypedPart({ title, hint, error, ...field }: TypedPartProps): JSX.Element {
  return (
    <Part title={title} error={error}>
      <div class="typed">
        <TextField eager unlabelled label={title} {...field} />
        <span class="hint clipped" title={hint}>
          {!error && hint}
        </span>
      </div>
    </Part>
  );
}

export function NamesPart({ draft, trial, edit }: PartProps): JSX.Element {
  const found = trial?.nameColumns.map((column) => `${column.name}: ${describeValues(column)}`);
  return (
    <TypedPart
      title="File names"
      placeholder="none"
      value={draft.nameLayout ?? ""}
      hint={found?.join(" · ") || "{label}_* reads cat_1.jpg as cat"}
      error={trial?.errors.nameLayout}
      onCommit={(nameLayout) => edit({ nameLayout })}
    />
  );
}

export function SidecarsPart({ draft, trial, edit }: PartProps): JSX.Element {
  const found = trial?.sidecars.map(
    ({ extension, files }) => `${extension} for ${plural(files, "file")}`,
  );
  return (
    <TypedPart
      title="Sidecars"
      placeholder="none"
      value={joinList(draft.sidecar)}
      hint={found?.join(" · ") || "txt gives a.jpg the text of a.txt"}
      error={trial?.errors.sidecar}
      onCommit={(text) => edit({ sidecar: splitList(text) })}
    />
  );
}

export function LeaveOutPart({ draft, trial, edit }: PartProps): JSX.Element {
  const isCounted = !!draft.leaveOut?.length && !!trial?.examples.length;
  return (
    <TypedPart
      title="Leave out"
      placeholder="nothing"
      value={joinList(draft.leaveOut)}
      hint={isCounted ? plural(trial.leftOut, "file") : "Such as README.md, *.xml"}
      error={trial?.errors.leaveOut}
      onCommit={(text) => edit({ leaveOut: splitList(text) })}
    />
  );
}

export function ConfigPart({ draft, edit }: PartProps): JSX.Element {
  return (
    <TypedPart
      title="Hub config"
      placeholder="none"
      value={draft.hub ?? ""}
      hint="default gives split and class names"
      error={undefined}
      onCommit={(hub) => edit({ hub: hub.trim() })}
    />
  );
}
