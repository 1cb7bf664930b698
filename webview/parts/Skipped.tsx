import type { JSX } from "preact";
import { formatCount, type SkippedGroup } from "../../src/protocol/shared";
import { ask, setOptions } from "../state/store";
import { Link } from "./controls";
import { Badge, Button } from "./toolkit";

export function countSkipped(groups: SkippedGroup[]): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

/** The files that gave no row, by reason, each with its way back. */
export function Skipped({ groups }: { groups: SkippedGroup[] }): JSX.Element {
  return (
    <>
      {groups.map(({ reason, count, explanation, fix, examples }) => (
        <section key={reason} class="skipped" aria-label={reason}>
          <div class="skipped-head">
            <Badge>{formatCount(count)}</Badge>
            <span>
              <strong>{reason}</strong>: {explanation}.
            </span>
            {fix && <Button label={fix.label} onClick={() => setOptions(fix.options)} />}
          </div>
          <ul class="paths">
            {examples.map(({ path, cause }) => (
              <li key={path}>{cause ? `${path} (${cause})` : path}</li>
            ))}
            {count > examples.length && (
              <li>
                <Link onClick={() => ask("listSkipped", { reason })}>
                  List all {formatCount(count)}
                </Link>
              </li>
            )}
          </ul>
        </section>
      ))}
    </>
  );
}
