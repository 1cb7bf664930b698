// What stands in for the rows when there are none.
import type { ComponentChildren, JSX } from "preact";
import { formatCount } from "../../src/protocol/shared";
import type { Rows } from "../model/rows";
import { runCommand } from "../state/commands";
import { ask, rearrange, setOptions, startOver, store } from "../state/store";
import { Skipped } from "./Skipped";
import { Button, Icon, Spinner } from "./toolkit";

function Message({
  icon,
  title,
  children,
}: {
  icon?: string;
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="placeholder" tabIndex={0} role="group" aria-label={title}>
      {icon ? <Icon name={icon} /> : <Spinner label={title} />}
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Placeholder({ rows, busy }: { rows?: Rows; busy: boolean }): JSX.Element {
  const { phase, failure, table, found, source, reading } = store.status;
  const retry = <Button label="Try Again" onClick={() => runCommand("refresh", rows)} />;
  if (failure) {
    return (
      <Message icon="error" title="This could not be read">
        <p class="failure" role="alert">
          {failure.message}
        </p>
        <div class="group">
          {failure.fixes.map(({ label, options }) => (
            <Button key={label} look="primary" label={label} onClick={() => setOptions(options)} />
          ))}
          {retry}
          {reading.dataset && (
            <>
              <Button label="Change Labels" onClick={() => runCommand("changeLabels", rows)} />
              <Button label="Read as Spark does" onClick={() => startOver(false)} />
            </>
          )}
        </div>
      </Message>
    );
  }
  if (phase === "stopped" && !table)
    return (
      <Message icon="debug-stop" title="The listing was cancelled">
        {retry}
      </Message>
    );
  if (!table || (busy && !rows)) {
    return (
      <Message title={source.remote ? "Asking the cluster…" : "Listing files…"}>
        {found > 0 && <p>{formatCount(found)} found</p>}
        {phase === "listing" && <Button label="Cancel" onClick={() => ask("stop", {})} />}
      </Message>
    );
  }
  if (table.rowCount) {
    return (
      <Message
        icon="filter"
        title={rows ? "No row matches the filters" : "The rows could not be shown"}
      >
        <Button
          label="Clear Filters"
          onClick={() => rearrange({ filters: [], finding: undefined, sort: undefined })}
        />
      </Message>
    );
  }
  return (
    <Message
      icon="folder-opened"
      title={table.skipped.length ? "Spark reads no file here" : "There is nothing here"}
    >
      <div class="reasons">
        <Skipped groups={table.skipped} />
      </div>
    </Message>
  );
}
