// Where each tile and heading of the gallery lies.
import type { Group } from "../../src/protocol/data";
import { clamp } from "./numbers";

export interface Section extends Group {
  /** The position of its first tile. */
  first: number;
  /** The offset of its heading. */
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

/** A binary search for the last section whose `key` is at most `value`. */
function lastUpTo(sections: Section[], key: "first" | "top", value: number): Section {
  let low = 0;
  let high = sections.length;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (sections[middle][key] <= value) low = middle;
    else high = middle;
  }
  return sections[low];
}

export function layTiles(
  groups: Group[],
  columns: number,
  lineHeight: number,
  headingHeight: number,
): Tiles {
  let tileCount = 0;
  let height = 0;
  const sections = groups.map((group) => {
    const section = { ...group, first: tileCount, top: height };
    tileCount += group.count;
    height += headingHeight + Math.ceil(group.count / columns) * lineHeight;
    return section;
  });
  const sectionOf = (position: number): Section => lastUpTo(sections, "first", position);
  const columnOf = (position: number): number => (position - sectionOf(position).first) % columns;
  const lineEnd = (position: number): number => {
    const { first, count } = sectionOf(position);
    return Math.min(position - columnOf(position) + columns, first + count);
  };
  /** On the line that holds `other`, the tile nearest to the column of `position`. */
  const alongside = (position: number, other: number): number =>
    other < 0 || other >= tileCount
      ? position
      : Math.min(other - columnOf(other) + columnOf(position), lineEnd(other) - 1);

  return {
    height,
    sections,
    placeOf(position) {
      const { first, top } = sectionOf(position);
      return {
        top: top + headingHeight + Math.floor((position - first) / columns) * lineHeight,
        column: columnOf(position),
      };
    },
    positionAt(offset) {
      const { first, top, count } = lastUpTo(sections, "top", offset);
      const line = Math.floor((offset - top - headingHeight) / lineHeight);
      const lastLine = Math.ceil(count / columns) - 1;
      return first + clamp(line, 0, lastLine) * columns;
    },
    above: (position) => alongside(position, position - columnOf(position) - 1),
    below: (position) => alongside(position, lineEnd(position)),
  };
}
