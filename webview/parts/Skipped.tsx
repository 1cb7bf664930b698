import type { ComponentChildren, JSX } from "preact";
import type { Gap } from "../../src/protocol/data";
import { formatCount, type SkippedGroup } from "../../src/protocol/shared";
import { ask, read, setOptions, store } from "../state/store";
import { Link } from "./controls";
import { Badge, Button } from "./toolkit";

interface GroupProps extends Omit<Gap, "reason"> {
  reason: Gap["reason"] | SkippedGroup["reason"];
  /** The way back. */
  children?: ComponentChildren;
}

/** So that one large group does not push the others out of sight. */
const MOST_SHOWN = 5;

export function countSkipped(groups: SkippedGroup[]): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

function Group({ reason, count, explanation, examples, children }: GroupProps): JSX.Element {
  const shown = examples.slice(0, MOST_SHOWN);
  return (
    <section class="skipped" aria-label={reason}>
      <div class="skipped-head">
        <Badge>{formatCount(count)}</Badge>
        <span>
          <strong>{reason}</strong>: {explanation}.
        </span>
        {children}
      </div>
      <ul class="paths">
        {shown.map((example) => (
          <li key={example}>{example}</li>
        ))}
        {count > shown.length && (
          <li>
            <Link onClick={() => ask("listSkipped", { reason })}>
              List all {formatCount(count)}
            </Link>
          </li>
        )}
      </ul>
    </section>
  );
}

function leaveNothingOut(): void {
  read({ dataset: { ...store.status.reading.dataset, leaveOut: undefined } });
}

/** The files that gave no row, by reason, each with its way back. */
export function Skipped({ groups }: { groups: SkippedGroup[] }): JSX.Element {
  return (
    <>
      {groups.map(({ fix, examples, ...group }) => (
        <Group
          key={group.reason}
          {...group}
          examples={examples.map(({ path, cause }) => (cause ? `${path} (${cause})` : path))}
        >
          {fix && <Button label={fix.label} onClick={() => setOptions(fix.options)} />}
          {group.reason === "not-data" && store.status.reading.dataset?.leaveOut && (
            <Button label="Read them too" onClick={leaveNothingOut} />
          )}
        </Group>
      ))}
    </>
  );
}

export function Gaps({ gaps }: { gaps: Gap[] }): JSX.Element {
  return (
    <>
      {gaps.map((gap) => (
        <Group key={gap.reason} {...gap} />
      ))}
    </>
  );
}
