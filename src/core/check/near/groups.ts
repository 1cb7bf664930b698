// Decides which neighbours are copies. No one limit suits both photographs and digits, so a pair
// must be much nearer to each other than to the pictures around them.
import { Tone, TONE_AT } from "../../media/common/signature";
import { croppedDistance, distance, signatureAt } from "./distance";
import { findNeighbours, NEIGHBOURS, NO_NEIGHBOUR, type Pause } from "./neighbours";

/** No copy is farther than this. */
const FARTHEST_COPY = 0.2;
/** Pages and masks differ in little, so theirs is a stricter limit. */
const FARTHEST_FAINT_COPY = 0.01;
/** This near is a copy even in a crowd, as of one placeholder saved many times. */
const SURELY_A_COPY = 0.005;
/** Trying crops is dear, so only the nearest few within these distances get it. */
const CROP_TRIALS = { nearest: 3, from: 0.02, to: 0.6 };
/** The share of the time that finding the neighbours takes. */
const SEARCH_SHARE = 0.8;
const BETWEEN_PAUSES = 256;

/** How far a copy may be, when the nearest picture that is no copy is `background` away. */
function reachWithin(background: number): number {
  return Math.max(0.6 * background ** 2, 0.1 * background);
}

function isFaint(signature: Int8Array): boolean {
  return signature[TONE_AT] === Tone.Faint;
}

function distanceWithCrops(a: Int8Array, b: Int8Array): number {
  const apart = distance(a, b);
  if (apart < CROP_TRIALS.from || apart > CROP_TRIALS.to) return apart;
  return Math.min(apart, croppedDistance(a, b), croppedDistance(b, a));
}

function farthestCopy(a: Int8Array, b: Int8Array): number {
  return isFaint(a) && isFaint(b) ? FARTHEST_FAINT_COPY : FARTHEST_COPY;
}

/** The neighbours before the last wide gap in their distances, as bits by their place. */
function copiesAmong(signature: Int8Array, neighbours: Int8Array[]): number {
  const measured = neighbours.map((other, place) => {
    const measure = place < CROP_TRIALS.nearest ? distanceWithCrops : distance;
    return { place, other, apart: measure(signature, other) };
  });
  measured.sort((a, b) => a.apart - b.apart);
  // Past a full list there may be more just as near. Past a shorter one there is nothing.
  const beyond = neighbours.length < NEIGHBOURS ? 1 : 0;
  const last = measured.findLastIndex(({ apart }, i) => {
    const background = measured[i + 1]?.apart ?? beyond;
    return apart <= Math.min(FARTHEST_COPY, reachWithin(background));
  });
  let copies = 0;
  for (const [i, { place, other, apart }] of measured.entries()) {
    const isSure = apart <= SURELY_A_COPY && !isFaint(signature);
    if (isSure || (i <= last && apart <= farthestCopy(signature, other))) copies |= 1 << place;
  }
  return copies;
}

async function groupOnce(
  signatures: Int8Array,
  members: Uint32Array,
  pause: Pause,
): Promise<Uint32Array> {
  const nearest = await findNeighbours(signatures, members, (done) => pause(done * SEARCH_SHARE));
  const signatureOf = (place: number): Int8Array => signatureAt(signatures, members[place]);
  const neighboursOf = (place: number): number[] =>
    [...nearest.subarray(place * NEIGHBOURS, (place + 1) * NEIGHBOURS)].filter(
      (other) => other !== NO_NEIGHBOUR,
    );
  const copies = new Uint8Array(members.length);
  const copiesOf = (place: number): number[] =>
    neighboursOf(place).filter((_, i) => copies[place] & (1 << i));
  const firsts = Uint32Array.from(members.keys());

  function firstOf(place: number): number {
    while (firsts[place] !== firsts[firsts[place]]) firsts[place] = firsts[firsts[place]];
    return firsts[place];
  }

  /** The groups' first pictures must be alike too, or a film's frames would chain into one group. */
  function join(place: number, other: number): void {
    const mine = firstOf(place);
    const theirs = firstOf(other);
    if (mine === theirs) return;
    if (distanceWithCrops(signatureOf(mine), signatureOf(theirs)) > FARTHEST_COPY) return;
    firsts[Math.max(mine, theirs)] = Math.min(mine, theirs);
  }

  for (let place = 0; place < members.length; place++) {
    if (place % BETWEEN_PAUSES === 0)
      await pause(SEARCH_SHARE + ((1 - SEARCH_SHARE) * place) / members.length);
    copies[place] = copiesAmong(signatureOf(place), neighboursOf(place).map(signatureOf));
  }
  for (let place = 0; place < members.length; place++) {
    if (place % BETWEEN_PAUSES === 0) await pause(1);
    for (const other of copiesOf(place)) {
      const isSure = distance(signatureOf(place), signatureOf(other)) <= SURELY_A_COPY;
      if (isSure || copiesOf(other).includes(place)) join(place, other);
    }
  }
  return firsts.map((_, place) => firstOf(place));
}

function hasLargeGroup(firsts: Uint32Array): boolean {
  const sizes = new Uint32Array(firsts.length);
  for (const first of firsts) sizes[first]++;
  return sizes.some((size) => size > NEIGHBOURS / 2);
}

/**
 * For each of `members`, the place among them of its group's first picture, which is its own if it
 * has no copy. `members` are indexes into `signatures`.
 */
export async function groupNearCopies(
  signatures: Int8Array,
  members: Uint32Array,
  pause: Pause,
): Promise<Uint32Array> {
  const firsts = await groupOnce(signatures, members, pause);
  if (!hasLargeGroup(firsts)) return firsts;
  // A large group fills its neighbours' lists and hides the gap, so look again with one of each.
  const leaders = firsts.filter((first, place) => first === place);
  const leading = leaders.map((place) => members[place]);
  const merged = await groupOnce(signatures, leading, () => pause(1));
  const leaderOf = new Uint32Array(members.length);
  for (const [i, place] of leaders.entries()) leaderOf[place] = leaders[merged[i]];
  return firsts.map((first) => leaderOf[first]);
}
