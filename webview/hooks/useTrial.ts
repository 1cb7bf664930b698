import { useEffect, useState } from "preact/hooks";
import type { Reading } from "../../src/protocol/state";
import type { Trial } from "../../src/protocol/trial";
import { call } from "../state/host";
import { store } from "../state/store";

const TYPING_PAUSE_MS = 150;

/** What the reading would give. The last answer stays until the next arrives. */
export function useTrial(
  reading: Reading,
  onError: (error: unknown) => void,
): { trial?: Trial; current: boolean } {
  const key = JSON.stringify(reading);
  const [last, setLast] = useState<{ key: string; trial: Trial }>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    function send(): void {
      call("tryChoices", { reading }, signal).then(
        (trial) => signal.aborted || setLast({ key, trial }),
        (error: unknown) => signal.aborted || onError(error),
      );
    }
    const timer = setTimeout(send, last ? TYPING_PAUSE_MS : 0);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [key, store.status.phase]);
  return { trial: last?.trial, current: last?.key === key };
}
