// Finds each picture's nearest few without comparing all pairs. In each round the pictures are sorted
// by a key made of their strongest terms, and each is compared with the next few in that order.
// The work for a picture is the same however many look alike.
import { endianness } from "node:os";
import { SIGNATURE_BYTES, TERMS } from "../../media/common/signature";
import { Detail, distanceAt } from "./distance";

export const NEIGHBOURS = 8;
export const NO_NEIGHBOUR = 0xffff_ffff;

const ROUNDS = 48;
const COMPARED_IN_ORDER = 3;
/** Keys take the lowest terms, which a crop disturbs least. */
const KEY_TERMS = 7;
/** A key has four bits for each group: which of its terms is strongest, and that one's sign. */
const GROUPS = 8;
const GROUP_SIZE = 6;
const BETWEEN_PAUSES = 4096;

/** Called often, so that the caller can report, yield to other work, or cancel by throwing. */
export type Pause = (fraction: number) => Promise<void>;

interface Nearest {
  /** `NEIGHBOURS` places for each picture, the nearest first. */
  indexes: Uint32Array;
  distances: Float32Array;
}

/** The key's terms, dealt into groups. The same seed deals alike, so that a check can be repeated. */
function dealTerms(seed: number): Uint8Array {
  const terms = Array.from(
    { length: KEY_TERMS ** 2 },
    (_, i) => Math.floor(i / KEY_TERMS) * TERMS + (i % KEY_TERMS),
  );
  const rank = (term: number): number => (Math.sin(seed * 1000 + term) * 1e5) % 1;
  return Uint8Array.from(terms.slice(1).sort((a, b) => rank(a) - rank(b)));
}

function transposed(term: number): number {
  return (term % TERMS) * TERMS + Math.floor(term / TERMS);
}

/** The least of the keys that the picture and its three mirrorings have. */
function leastKey(signatures: Int8Array, at: number, terms: Uint8Array): number {
  let key = 0;
  let oddRows = 0;
  let oddColumns = 0;
  for (let group = 0; group < GROUPS; group++) {
    let strongest = 0;
    let strength = -1;
    for (let i = 0; i < GROUP_SIZE; i++) {
      const size = Math.abs(signatures[at + terms[group * GROUP_SIZE + i]]);
      if (size <= strength) continue;
      strongest = i;
      strength = size;
    }
    const term = terms[group * GROUP_SIZE + strongest];
    key = (key << 4) | (strongest << 1) | Number(signatures[at + term] < 0);
    oddRows = (oddRows << 4) | (Math.floor(term / TERMS) % 2);
    oddColumns = (oddColumns << 4) | ((term % TERMS) % 2);
  }
  const bothWays = oddRows ^ oddColumns;
  return Math.min(
    key >>> 0,
    (key ^ oddRows) >>> 0,
    (key ^ oddColumns) >>> 0,
    (key ^ bothWays) >>> 0,
  );
}

function offer({ indexes, distances }: Nearest, index: number, other: number, apart: number): void {
  const first = index * NEIGHBOURS;
  let place = first + NEIGHBOURS - 1;
  if (apart >= distances[place]) return;
  for (let i = first; i <= place; i++) if (indexes[i] === other) return;
  while (place > first && distances[place - 1] > apart) {
    indexes[place] = indexes[place - 1];
    distances[place] = distances[place - 1];
    place--;
  }
  indexes[place] = other;
  distances[place] = apart;
}

/** Of the signatures at `members`, by their place among those. Empty places hold `NO_NEIGHBOUR`. */
export async function findNeighbours(
  signatures: Int8Array,
  members: Uint32Array,
  pause: Pause,
): Promise<Uint32Array> {
  const count = members.length;
  const nearest: Nearest = {
    indexes: new Uint32Array(count * NEIGHBOURS).fill(NO_NEIGHBOUR),
    distances: new Float32Array(count * NEIGHBOURS).fill(Infinity),
  };
  // A key above an index makes one number, which sorts with no comparing function.
  const order = new BigUint64Array(count);
  const halves = new Uint32Array(order.buffer);
  const indexHalf = endianness() === "LE" ? 0 : 1;

  function compareWithNext(place: number): void {
    const index = halves[place * 2 + indexHalf];
    const at = members[index] * SIGNATURE_BYTES;
    for (let next = place + 1; next < count && next <= place + COMPARED_IN_ORDER; next++) {
      const other = halves[next * 2 + indexHalf];
      const otherAt = members[other] * SIGNATURE_BYTES;
      const apart = distanceAt(signatures, at, signatures, otherAt, Detail.Coarse);
      offer(nearest, index, other, apart);
      offer(nearest, other, index, apart);
    }
  }

  for (let round = 0; round < ROUNDS; round++) {
    const terms = dealTerms(round);
    const turnedTerms = terms.map(transposed);
    for (let index = 0; index < count; index++) {
      if (index % BETWEEN_PAUSES === 0) await pause(round / ROUNDS);
      const at = members[index] * SIGNATURE_BYTES;
      const key = Math.min(leastKey(signatures, at, terms), leastKey(signatures, at, turnedTerms));
      halves[index * 2 + indexHalf] = index;
      halves[index * 2 + 1 - indexHalf] = key;
    }
    order.sort();
    for (let place = 0; place < count; place++) {
      if (place % BETWEEN_PAUSES === 0) await pause(round / ROUNDS);
      compareWithNext(place);
    }
  }
  return nearest.indexes;
}
