// The warning sign beside a file in which Check Files found something.
import type { JSX } from "preact";
import { Icon } from "./toolkit";

export function Problems({ problems }: { problems?: string[] }): JSX.Element | null {
  return problems ? (
    <span class="problems" role="img" aria-label={problems.join("; ")} title={problems.join("\n")}>
      <Icon name="warning" />
    </span>
  ) : null;
}
