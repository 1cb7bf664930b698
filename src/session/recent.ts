/** Remembers the last few results of `make`, by key. A failure is not remembered. */
export function recent<Result>(
  most: number,
): (key: unknown, make: () => Promise<Result>) => Promise<Result> {
  const results = new Map<string, Result>();
  return async (key, make) => {
    const text = JSON.stringify(key);
    const result = results.get(text) ?? (await make());
    results.delete(text);
    results.set(text, result);
    if (results.size > most) results.delete(results.keys().next().value!);
    return result;
  };
}

/** One memory for each owner, which goes when the owner does. */
export function recentFor<Result>(
  most: number,
): (owner: object) => ReturnType<typeof recent<Result>> {
  const memories = new WeakMap<object, ReturnType<typeof recent<Result>>>();
  return (owner) => memories.get(owner) ?? memories.set(owner, recent(most)).get(owner)!;
}
