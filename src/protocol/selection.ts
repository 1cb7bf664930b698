/** Positions in a view, as ordered `[start, end)` ranges that do not touch. All of a million rows is one range. */
export type Selection = [number, number][];

export function span(a: number, b = a): Selection {
  return [[Math.min(a, b), Math.max(a, b) + 1]];
}

export function isSelected(selection: Selection, position: number): boolean {
  return selection.some(([start, end]) => position >= start && position < end);
}

export function countSelected(selection: Selection): number {
  return selection.reduce((sum, [start, end]) => sum + end - start, 0);
}

export function union(a: Selection, b: Selection): Selection {
  const merged: Selection = [];
  for (const [start, end] of [...a, ...b].sort(([x], [y]) => x - y)) {
    const last = merged.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged;
}

export function toggle(selection: Selection, position: number): Selection {
  if (!isSelected(selection, position)) return union(selection, span(position));
  return selection
    .flatMap(([start, end]): Selection => [
      [start, Math.min(end, position)],
      [Math.max(start, position + 1), end],
    ])
    .filter(([start, end]) => start < end);
}
