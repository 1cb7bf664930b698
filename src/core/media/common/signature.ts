// A picture's signature: the low frequencies of its brightness, from which near copies are told.
// Mirroring or turning a picture only changes the signs and places of these terms.

/** The side of the gray picture that a signature is taken from. */
export const GLANCE_SIDE = 32;
/** The terms kept in each direction. */
export const TERMS = 14;
export const SIGNATURE_BYTES = TERMS * TERMS;
/** The first term would be the mean brightness, which a copy may change. The picture's `Tone` takes its place. */
export const TONE_AT = 0;
/** Pages and masks are faint when small: nearly all white, or nearly all black. */
export const Tone = { Ordinary: 1, Faint: 2 } as const;

const FAINT = { contrast: 20, darkerThan: 30, lighterThan: 160 };
const LARGEST_TERM = 127;

/** Weighs a term by its frequency, as a photograph's terms shrink with it. */
export const WEIGHTS = Float64Array.from({ length: SIGNATURE_BYTES }, (_, at) =>
  Math.hypot(Math.floor(at / TERMS), at % TERMS),
);

const COSINES = Float64Array.from({ length: TERMS * GLANCE_SIDE }, (_, at) => {
  const frequency = Math.floor(at / GLANCE_SIDE);
  const place = ((at % GLANCE_SIDE) + 0.5) / GLANCE_SIDE;
  return Math.cos(Math.PI * frequency * place) * (frequency ? 1 : Math.SQRT1_2);
});

/** Multiplies each row of `square` by each row of `basis`, and transposes. Twice is both directions. */
export function transformRows(
  square: ArrayLike<number>,
  side: number,
  basis: Float64Array,
): Float64Array {
  const rows = square.length / side;
  const terms = basis.length / side;
  const result = new Float64Array(terms * rows);
  for (let term = 0; term < terms; term++) {
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let i = 0; i < side; i++) sum += square[row * side + i] * basis[term * side + i];
      result[term * rows + row] = sum;
    }
  }
  return result;
}

/** The square root keeps a few strong edges, or a watermark, from outweighing the rest. */
export function packTerms(terms: Float64Array): Int8Array {
  const softened = new Float64Array(SIGNATURE_BYTES);
  let largest = 0;
  for (let at = 0; at < SIGNATURE_BYTES; at++) {
    const size = Math.sqrt(Math.abs(terms[at]) * WEIGHTS[at]);
    softened[at] = terms[at] < 0 ? -size : size;
    largest = Math.max(largest, size);
  }
  const packed = new Int8Array(SIGNATURE_BYTES);
  for (let at = 0; at < SIGNATURE_BYTES; at++)
    packed[at] = Math.round((softened[at] / largest) * LARGEST_TERM);
  return packed;
}

/** The inverse of `packTerms`, but for the scale. */
export function unpackTerms(signature: Int8Array): Float64Array {
  const terms = new Float64Array(SIGNATURE_BYTES);
  for (let at = 1; at < SIGNATURE_BYTES; at++)
    terms[at] = (signature[at] * Math.abs(signature[at])) / WEIGHTS[at];
  return terms;
}

function brightnessOf(gray: Uint8Array): { mean: number; contrast: number } {
  let sum = 0;
  let squares = 0;
  for (const value of gray) {
    sum += value;
    squares += value * value;
  }
  const mean = sum / gray.length;
  return { mean, contrast: Math.sqrt(squares / gray.length - mean ** 2) };
}

/** Undefined for a blank picture, which is like nothing. */
export function signatureOf(gray: Uint8Array): Int8Array | undefined {
  const { mean, contrast } = brightnessOf(gray);
  if (!contrast) return undefined;
  const across = transformRows(gray, GLANCE_SIDE, COSINES);
  const signature = packTerms(transformRows(across, GLANCE_SIDE, COSINES));
  const isExtreme = mean < FAINT.darkerThan || mean > FAINT.lighterThan;
  signature[TONE_AT] = isExtreme && contrast < FAINT.contrast ? Tone.Faint : Tone.Ordinary;
  return signature;
}
