// Column names, from headers as people write them.

/** As in Spark, a nameless column is `_c3`, and each of two with one name gets its place added. */
export function distinctNames(written: string[]): string[] {
  const names = written.map((name, place) => name.trim() || `_c${place}`);
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1);
  const taken = new Set(uses.keys());
  return names.map((name, place) => {
    if (uses.get(name.toLowerCase()) === 1) return name;
    let distinct = `${name}${place}`;
    while (taken.has(distinct.toLowerCase())) distinct += "_";
    taken.add(distinct.toLowerCase());
    return distinct;
  });
}

/** What pandas calls an index that has no name, once it has been saved. */
export function isIndexName(name: string): boolean {
  return /^(Unnamed: 0(\.\d+)*|__index_level_0__)$/.test(name);
}

export function indexColumnOf(names: string[]): number | undefined {
  const place = names.findIndex(isIndexName);
  return place < 0 ? undefined : place;
}
