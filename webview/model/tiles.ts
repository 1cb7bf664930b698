// Where each tile and heading of the gallery lies.
import type { Group } from "../../src/protocol/data";
import { clamp } from "./scroll";

export interface Section extends Group {
  first: number;
  top: number;
}

export interface Tiles {
  height: number;
  sections: Section[];
  placeOf(position: number): { top: number; column: number };
  /** The first position of the line at this offset. */
  positionAt(offset: number): number;
  /** The position in the same column, a line up or down. */
  above(position: number): number;
  below(position: number): number;
}

export function layTiles(
  groups: Group[],
  columns: number,
  lineHeight: number,
  headingHeight: number,
): Tiles {
  let [count, height] = [0, 0];
  const sections = groups.map((group) => {
    const section = { ...group, first: count, top: height };
    count += group.count;
    height += headingHeight + Math.ceil(group.count / columns) * lineHeight;
    return section;
  });
  const sectionBy = (key: "first" | "top", value: number): Section => {
    let low = 0;
    for (let high = sections.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (sections[middle][key] <= value) low = middle;
      else high = middle;
    }
    return sections[low];
  };
  const columnOf = (position: number): number =>
    (position - sectionBy("first", position).first) % columns;
  const lineEnd = (position: number): number => {
    const { first, count } = sectionBy("first", position);
    return Math.min(position - columnOf(position) + columns, first + count);
  };
  /** On the line that holds `other`, the tile nearest to the column of `position`. */
  const alongside = (position: number, other: number): number =>
    other < 0 || other >= count
      ? position
      : Math.min(other - columnOf(other) + columnOf(position), lineEnd(other) - 1);

  return {
    height,
    sections,
    placeOf(position) {
      const { first, top } = sectionBy("first", position);
      return {
        top: top + headingHeight + Math.floor((position - first) / columns) * lineHeight,
        column: columnOf(position),
      };
    },
    positionAt(offset) {
      const { first, top, count } = sectionBy("top", offset);
      return (
        first +
        clamp(
          Math.floor((offset - top - headingHeight) / lineHeight),
          0,
          Math.ceil(count / columns) - 1,
        ) *
          columns
      );
    },
    above: (position) => alongside(position, position - columnOf(position) - 1),
    below: (position) => alongside(position, lineEnd(position)),
  };
}
