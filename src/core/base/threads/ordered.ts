// Runs a few tasks at a time, and keeps their results in order.

/** Runs up to `width` tasks at once and yields their results in the order of `items`. */
export async function* mapOrdered<Item, Result>(
  items: Iterable<Item>,
  width: number,
  task: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  for (const item of items) {
    const result = task(item);
    // Its turn to be awaited may come after it fails, or never.
    result.catch(() => {});
    running.push(result);
    if (running.length >= width) yield await running.shift()!;
  }
  for (const result of running) yield await result;
}

/** Runs `task` on every item, `width` at once. After a failure it starts no more and waits for the rest. */
export async function mapLimited<Item, Result>(
  items: ArrayLike<Item>,
  width: number,
  task: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  const failures: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && !failures.length) {
      const index = next;
      next++;
      try {
        results[index] = await task(items[index], index);
      } catch (error) {
        failures.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, work));
  if (failures.length) throw failures[0];
  return results;
}
