// A picture's samples as numbers.
export type Values =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

export type Range = [least: number, greatest: number];

/** A picture with more is sampled. */
export const MOST_WHOLE_VALUES = 50_000_000;

/** Every pixel of a picture, or an even sample of them. */
export interface Grid {
  width: number;
  height: number;
  /** One for each band that was read, row by row. */
  planes: Values[];
}

/** Up to `count` places below `length`, each in the middle of its share. */
export function evenPicks(length: number, count: number): number[] {
  const picked = Math.min(length, count);
  return Array.from({ length: picked }, (_, i) => Math.floor(((i + 0.5) * length) / picked));
}

/** By the nearest neighbour, so that no new value appears. It never enlarges. */
export function shrinkGrid(grid: Grid, width: number, height: number): Grid {
  if (width >= grid.width && height >= grid.height) return grid;
  const columns = evenPicks(grid.width, width);
  const rows = evenPicks(grid.height, height);
  const planes = grid.planes.map((plane) => {
    const small = plane.slice(0, columns.length * rows.length);
    let to = 0;
    for (const y of rows) for (const x of columns) small[to++] = plane[y * grid.width + x];
    return small;
  });
  return { width: columns.length, height: rows.length, planes };
}
