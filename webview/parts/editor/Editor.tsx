// Changes where the added columns come from. The table stays as it is until the choices are applied.
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { messageOf, READ_FORMATS } from "../../../src/protocol/shared";
import { useTrial } from "../../hooks/useTrial";
import { draftOf, readingOf, type Draft } from "../../model/choices";
import { consume } from "../../state/events";
import { call } from "../../state/host";
import { read, remember, setEditing, store } from "../../state/store";
import { Button } from "../toolkit";
import { FoldersPart } from "./FoldersPart";
import { LabelsPart } from "./LabelsPart";
import { Failure } from "./Part";
import { ConfigPart, LeaveOutPart, NamesPart, SidecarsPart } from "./typedParts";

function close(): void {
  setEditing(false);
}

export function Editor(): JSX.Element {
  const [opened] = useState(store.status.reading);
  const [draft, setDraft] = useState(() => draftOf(opened));
  const [failure, setFailure] = useState<string>();
  const onError = (error: unknown): void => setFailure(messageOf(error));
  const reading = readingOf(draft, opened);
  const { trial, current } = useTrial(reading, onError);
  const isSound = !current || !Object.keys(trial!.errors).length;
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current!.showModal(), []);

  function edit(changes: Partial<Draft>): void {
    setFailure(undefined);
    setDraft((last) => ({ ...last, ...changes }));
  }

  function apply(): void {
    remember({ asSpark: undefined });
    read(reading);
    close();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const isInField = (event.target as Element).matches("vscode-text-field");
    if (event.key === "Escape") close();
    else if (event.key === "Enter" && isInField && isSound && !event.isComposing) apply();
    else return;
    consume(event);
  }

  const part = { draft, trial, edit };
  const { rowPerFile } = READ_FORMATS[opened.format];
  return (
    <dialog ref={dialog} class="editor" aria-label="Labels" onKeyDown={onKeyDown} onClose={close}>
      <h2>Labels</h2>
      <p class="dim">Name a folder level to make it a column, or take columns from other files.</p>
      <div class="parts" aria-busy={!current}>
        {opened.format === "parquet" && <ConfigPart {...part} />}
        <FoldersPart {...part} opened={opened} />
        {rowPerFile && <LabelsPart {...part} onError={onError} />}
        <NamesPart {...part} />
        {rowPerFile && <SidecarsPart {...part} />}
        <LeaveOutPart {...part} />
      </div>
      {failure && <Failure message={failure} />}
      <div class="group editor-actions">
        <Button
          look="quiet"
          icon="save"
          label="Save to Workspace"
          title="Apply, and always open this folder so (the setting binaryFile.datasets)"
          disabled={!isSound}
          onClick={() => call("saveChoices", { reading }).then(apply, onError)}
        />
        <Button label="Cancel" onClick={close} />
        <Button look="primary" label="Apply" disabled={!isSound} onClick={apply} />
      </div>
    </dialog>
  );
}
