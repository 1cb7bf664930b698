// Small caches of the results that were used last.

/** Gives the result remembered for `key`, or makes it. A failure is not remembered. */
type Memory<Result> = (key: unknown, make: () => Promise<Result>) => Promise<Result>;

export function recent<Result>(most: number): Memory<Result> {
  const results = new Map<string, Result>();
  return async (key, make) => {
    const text = JSON.stringify(key);
    const result = results.get(text) ?? (await make());
    // A Map keeps the order of insertion, so its first key is the one used longest ago.
    results.delete(text);
    results.set(text, result);
    if (results.size > most) results.delete(results.keys().next().value!);
    return result;
  };
}

/** One memory for each owner, which goes when the owner does. */
export function recentByOwner<Result>(most: number): (owner: object) => Memory<Result> {
  const memories = new WeakMap<object, Memory<Result>>();
  return (owner) => {
    if (!memories.has(owner)) memories.set(owner, recent(most));
    return memories.get(owner)!;
  };
}
