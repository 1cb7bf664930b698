// Makes, joins, orders and takes apart the flat buffers of a `Listing`.
import { compareText } from "../../base/textOrder";
import { Kind, type ListedEntry, type Listing } from "./storage";

export function namesOf(listing: Listing): string[] {
  return listing.kinds.length ? listing.names.split("/") : [];
}

export function toListing(entries: ListedEntry[]): Listing {
  const details = new Map<number, string>();
  entries.forEach(({ detail }, i) => {
    if (detail !== undefined) details.set(i, detail);
  });
  return {
    names: entries.map(({ name }) => name).join("/"),
    kinds: Uint8Array.from(entries, ({ kind }) => kind),
    sizes: Float64Array.from(entries, ({ size }) => size),
    times: Float64Array.from(entries, ({ time }) => time),
    details,
  };
}

export function entriesOf(listing: Listing): ListedEntry[] {
  const { kinds, sizes, times, details } = listing;
  return namesOf(listing).map((name, i) => ({
    name,
    kind: kinds[i],
    size: sizes[i],
    time: times[i],
    detail: details.get(i),
  }));
}

export function joinListings(parts: Listing[]): Listing {
  const count = parts.reduce((sum, part) => sum + part.kinds.length, 0);
  const joined: Listing = {
    names: parts
      .filter((part) => part.kinds.length)
      .map((part) => part.names)
      .join("/"),
    kinds: new Uint8Array(count),
    sizes: new Float64Array(count),
    times: new Float64Array(count),
    details: new Map(),
  };
  let offset = 0;
  for (const part of parts) {
    joined.kinds.set(part.kinds, offset);
    joined.sizes.set(part.sizes, offset);
    joined.times.set(part.times, offset);
    for (const [i, detail] of part.details) joined.details.set(offset + i, detail);
    offset += part.kinds.length;
  }
  return joined;
}

function sortKey(name: string, kind: number): string {
  return kind === Kind.Folder ? `${name}/` : name;
}

/** Most listings arrive in order, so this looks without making an object for each entry. */
function isSurelyInOrder({ names, kinds }: Listing): boolean {
  // JavaScript's own comparison misplaces surrogate pairs.
  if (/[\uD800-\uDFFF]/.test(names)) return false;
  let previous = "";
  let start = 0;
  for (let i = 0; i < kinds.length; i++) {
    const end = i + 1 < kinds.length ? names.indexOf("/", start) : names.length;
    const key = sortKey(names.slice(start, end), kinds[i]);
    if (key < previous) return false;
    previous = key;
    start = end + 1;
  }
  return true;
}

/** Orders the entries so that walking them gives whole paths in order: `a.png` before `a/`. */
export function inPathOrder(listing: Listing): Listing {
  if (isSurelyInOrder(listing)) return listing;
  const entries = entriesOf(listing);
  entries.sort((a, b) => compareText(sortKey(a.name, a.kind), sortKey(b.name, b.kind)));
  return toListing(entries);
}
