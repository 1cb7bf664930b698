// What the parts of the editor have in common.
import type { ComponentChildren, JSX } from "preact";
import { formatCount } from "../../../src/protocol/shared";
import type { Trial, Values } from "../../../src/protocol/trial";
import type { Draft } from "../../model/choices";
import { Icon } from "../toolkit";

export interface PartProps {
  draft: Draft;
  trial: Trial | undefined;
  edit(changes: Partial<Draft>): void;
}

export function describeValues({ first, count }: Values): string {
  const more = count - first.length;
  return more ? `${first.join(", ")} and ${formatCount(more)} more` : first.join(", ") || "none";
}

export function Failure({ message }: { message: string }): JSX.Element {
  return (
    <p class="problem" role="alert">
      <Icon name="error" />
      {message}
    </p>
  );
}

export function Part({
  title,
  error,
  children,
}: {
  title: string;
  error: string | undefined;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="part" aria-label={title}>
      <h3>{title}</h3>
      <div>
        {children}
        {error && <Failure message={error} />}
      </div>
    </section>
  );
}
