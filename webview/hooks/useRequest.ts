import { useLayoutEffect, useState } from "preact/hooks";
import { showError } from "../state/store";

/**
 * Runs `request` whenever `inputs` change, and cancels the one before. The last value stays until
 * the next arrives; `current` says whether it belongs to these inputs.
 */
export function useRequest<Value>(
  request: (signal: AbortSignal) => Promise<Value> | undefined,
  inputs: unknown[],
): { value?: Value; current: boolean } {
  const [result, setResult] = useState<{ value?: Value; inputs: unknown[] }>();
  // An ordinary effect would hold the request back until the next frame has been drawn.
  useLayoutEffect(() => {
    const controller = new AbortController();
    const settle = (value?: Value): void => {
      if (!controller.signal.aborted) setResult({ value, inputs });
    };
    Promise.resolve(request(controller.signal)).then(settle, (error: unknown) => {
      if (!controller.signal.aborted) showError(error);
      settle();
    });
    return () => controller.abort();
  }, inputs);
  return {
    value: result?.value,
    current: !!result && inputs.every((input, i) => Object.is(input, result.inputs[i])),
  };
}
