import type { ComponentChildren, JSX } from "preact";
import { Button, Icon } from "../toolkit";

export type NoticeKind = "info" | "warning" | "error" | "pass";

interface NoticeProps {
  kind: NoticeKind;
  children: ComponentChildren;
  /** Shown under the line. */
  more?: ComponentChildren;
  onDismiss?(): void;
}

export function Notice({ kind, children, more, onDismiss }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${kind}`}>
      <div class="notice-line">
        <Icon name={kind} />
        <div class="notice-text" role={kind === "error" ? "alert" : "status"}>
          {children}
        </div>
        {onDismiss && <Button look="icon" icon="close" label="Dismiss" onClick={onDismiss} />}
      </div>
      {more && (
        <div class="notice-more" tabIndex={0} role="group" aria-label="More about this">
          {more}
        </div>
      )}
    </div>
  );
}
