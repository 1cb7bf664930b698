// How unlike two signatures are: from 0 for the same picture to about 0.7 for unrelated ones.
import {
  packTerms,
  SIGNATURE_BYTES,
  TERMS,
  transformRows,
  unpackTerms,
} from "../../media/common/signature";

/** How many terms in each direction are compared. Fewer forgive more, and tell less apart. */
export const Detail = { Coarse: 8, Fine: 12 } as const;

export function signatureAt(signatures: Int8Array, index: number): Int8Array {
  return signatures.subarray(index * SIGNATURE_BYTES, (index + 1) * SIGNATURE_BYTES);
}

/** Mirroring negates the odd terms, so the four sums by parity give every mirroring's product. */
function bestMirroring(evenEven: number, evenOdd: number, oddEven: number, oddOdd: number): number {
  const withOddOdd = oddOdd + Math.abs(evenOdd + oddEven);
  const againstOddOdd = -oddOdd + Math.abs(evenOdd - oddEven);
  return evenEven + Math.max(withOddOdd, againstOddOdd);
}

/** Kept between calls, of which there are hundreds for each picture. */
const sums = new Int32Array(8);

/** One less the cosine, at the best of the eight turns and mirrorings. `at` is in bytes. */
export function distanceAt(
  a: Int8Array,
  aAt: number,
  b: Int8Array,
  bAt: number,
  detail: number,
): number {
  sums.fill(0);
  let aSquares = 0;
  let bSquares = 0;
  for (let row = 0; row < detail; row++) {
    for (let column = row ? 0 : 1; column < detail; column++) {
      const mine = a[aAt + row * TERMS + column];
      const theirs = b[bAt + row * TERMS + column];
      const parity = (row % 2) * 2 + (column % 2);
      sums[parity] += mine * theirs;
      sums[parity + 4] += mine * b[bAt + column * TERMS + row];
      aSquares += mine * mine;
      bSquares += theirs * theirs;
    }
  }
  if (!aSquares || !bSquares) return 1;
  const straight = bestMirroring(sums[0], sums[1], sums[2], sums[3]);
  const transposed = bestMirroring(sums[4], sums[5], sums[6], sums[7]);
  return Math.max(0, 1 - Math.max(straight, transposed) / Math.sqrt(aSquares * bSquares));
}

export function distance(a: Int8Array, b: Int8Array): number {
  return distanceAt(a, 0, b, 0, Detail.Fine);
}

const INTEGRATION_STEPS = 256;

/** Turns the terms of a line into those of its part from `start` to `end`. */
function windowBasis(start: number, end: number): Float64Array {
  const wave = (frequency: number, place: number): number =>
    Math.cos(Math.PI * frequency * place) * (frequency ? 1 : Math.SQRT1_2);
  return Float64Array.from({ length: SIGNATURE_BYTES }, (_, at) => {
    let sum = 0;
    for (let step = 0; step < INTEGRATION_STEPS; step++) {
      const place = (step + 0.5) / INTEGRATION_STEPS;
      sum += wave(Math.floor(at / TERMS), place) * wave(at % TERMS, start + place * (end - start));
    }
    return sum;
  });
}

type Crop = [across: Float64Array, down: Float64Array];

/** Evenly from all sides, and from two sides that meet. */
function slightCrops(): Crop[] {
  const centred = [0.025, 0.05].map((margin) => windowBasis(margin, 1 - margin));
  const oneSided = [windowBasis(0, 0.95), windowBasis(0.05, 1)];
  return [
    ...centred.map((window): Crop => [window, window]),
    ...oneSided.flatMap((across) => oneSided.map((down): Crop => [across, down])),
  ];
}

let crops: Crop[] | undefined;

/** The least distance from a slight crop of `whole` to `part`. */
export function croppedDistance(whole: Int8Array, part: Int8Array): number {
  crops ??= slightCrops();
  const terms = unpackTerms(whole);
  const distances = crops.map(([across, down]) => {
    const cropped = transformRows(transformRows(terms, TERMS, across), TERMS, down);
    return distance(packTerms(cropped), part);
  });
  return Math.min(...distances);
}
