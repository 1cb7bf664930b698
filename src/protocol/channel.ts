// Typed calls with failure and cancellation, over anything that can post a message.

export type Question =
  { kind: "call"; id: number; method: string; params: unknown } | { kind: "cancel"; id: number };
export type Answer =
  | { kind: "reply"; id: number; result?: unknown }
  | { kind: "failure"; id: number; message: string };

export type ParamsOf<Method> = Method extends (params: infer Params) => unknown ? Params : never;
export type ResultOf<Method> = Method extends (params: never) => infer Result ? Result : never;

export type Handlers<Api> = {
  [Name in keyof Api]: (
    params: ParamsOf<Api[Name]>,
    signal: AbortSignal,
  ) => ResultOf<Api[Name]> | Promise<ResultOf<Api[Name]>>;
};

export type Call<Api> = <Name extends keyof Api & string>(
  method: Name,
  params: ParamsOf<Api[Name]>,
  signal?: AbortSignal,
) => Promise<ResultOf<Api[Name]>>;

export interface Caller<Api> {
  call: Call<Api>;
  receive(answer: Answer): void;
  /** Fails every call, now and later. */
  breakOff(message: string): void;
}

export interface Answerer {
  receive(question: Question): Promise<void>;
  cancelAll(): void;
}

export function createCaller<Api>(post: (question: Question) => void): Caller<Api> {
  const waiting = new Map<number, (answer: Answer) => void>();
  let lastId = 0;
  let brokenOffWith = "";
  return {
    call: (method, params, signal) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        if (brokenOffWith) throw new Error(brokenOffWith);
        const id = ++lastId;
        const cancel = (): void => {
          waiting.delete(id);
          post({ kind: "cancel", id });
          reject(signal!.reason as Error);
        };
        signal?.addEventListener("abort", cancel);
        waiting.set(id, (answer) => {
          waiting.delete(id);
          signal?.removeEventListener("abort", cancel);
          if (answer.kind === "reply") resolve(answer.result as never);
          else reject(new Error(answer.message));
        });
        post({ kind: "call", id, method, params });
      }),
    receive: (answer) => waiting.get(answer.id)?.(answer),
    breakOff(message) {
      brokenOffWith = message;
      for (const [id, settle] of waiting) settle({ kind: "failure", id, message });
    },
  };
}

/** A cancelled call gets no answer, so a page that has reloaded can use its number again. */
export function createAnswerer(
  post: (answer: Answer) => void,
  handle: (method: string, params: unknown, signal: AbortSignal) => unknown,
  describe: (error: unknown) => string,
): Answerer {
  const running = new Map<number, AbortController>();
  return {
    async receive(question) {
      const { id } = question;
      running.get(id)?.abort();
      running.delete(id);
      if (question.kind === "cancel") return;
      const controller = new AbortController();
      const { signal } = controller;
      running.set(id, controller);
      try {
        const result = await handle(question.method, question.params, signal);
        if (!signal.aborted) post({ kind: "reply", id, result });
      } catch (error) {
        if (!signal.aborted) post({ kind: "failure", id, message: describe(error) });
      }
      if (!signal.aborted) running.delete(id);
    },
    cancelAll() {
      for (const controller of running.values()) controller.abort();
      running.clear();
    },
  };
}
