import { compareText } from "../table/order";
import { Kind, type ListedEntry, type Listing } from "./storage";

export function namesOf(listing: Listing): string[] {
  return listing.kinds.length ? listing.names.split("/") : [];
}

export function toListing(entries: ListedEntry[]): Listing {
  const details = new Map<number, string>();
  entries.forEach(({ detail }, i) => detail !== undefined && details.set(i, detail));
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

/** Orders the entries so that walking them gives whole paths in order: `a.png` before `a/`. */
export function inPathOrder(listing: Listing): { listing: Listing; names: string[] } {
  const names = namesOf(listing);
  const key = (name: string, kind: number): string => (kind === Kind.Folder ? `${name}/` : name);
  let ordered = !/[\uD800-\uDFFF]/.test(listing.names);
  for (let i = 1; i < names.length && ordered; i++) {
    ordered = key(names[i - 1], listing.kinds[i - 1]) <= key(names[i], listing.kinds[i]);
  }
  if (ordered) return { listing, names };
  const entries = entriesOf(listing).sort((a, b) =>
    compareText(key(a.name, a.kind), key(b.name, b.kind)),
  );
  return { listing: toListing(entries), names: entries.map(({ name }) => name) };
}
