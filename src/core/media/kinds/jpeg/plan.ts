// Whether a JPEG is plain enough for our own decoder, and the steps of decoding it.
import { Marker, type Segment } from "./segments";
import { AC, componentsOf, LONGEST_CODE, TABLE_SLOTS, TERMS, type Component } from "./tables";

export interface HuffmanTable {
  /** Those for AC terms come after those for DC terms. */
  slot: number;
  /** Its counts and symbols. */
  bytes: Buffer;
}

export interface Scan {
  /** Those defined since the scan before. */
  tables: HuffmanTable[];
  members: { component: number; dcSlot: number; acSlot: number }[];
  /** Where its compressed data lies in the file. */
  start: number;
  end: number;
  restartInterval: number;
  firstTerm: number;
  lastTerm: number;
  /** Of the terms: the lowest bit that earlier scans gave, or 0, and the lowest that this one gives. */
  bitBefore: number;
  bit: number;
}

export interface Plan {
  progressive: boolean;
  components: (Component & { steps: Buffer })[];
  scans: Scan[];
}

const ADOBE_YCBCR = 1;
/** Blocks across and down, for light and each colour. */
const USUAL_SAMPLINGS = ["11,11,11", "21,11,11", "22,11,11"];
/** libjpeg does not blend the colours of a narrower picture. */
const LEAST_WIDTH = 5;
const NOT_GIVEN = -1;

function huffmanTablesOf(body: Buffer): HuffmanTable[] {
  const tables: HuffmanTable[] = [];
  for (let at = 0; at < body.length;) {
    const slot = body[at] & AC ? body[at] - AC + TABLE_SLOTS : body[at];
    const counts = body.subarray(at + 1, at + 1 + LONGEST_CODE);
    const end = counts.reduce((sum, count) => sum + count, at + 1 + LONGEST_CODE);
    tables.push({ slot, bytes: body.subarray(at + 1, end) });
    at = end;
  }
  return tables;
}

function scanOf(
  { end, body }: Segment,
  next: Segment,
  components: Component[],
): Omit<Scan, "tables" | "restartInterval"> {
  const members = Array.from({ length: body[0] }, (_, i) => ({
    component: components.findIndex(({ id }) => id === body[1 + 2 * i]),
    // A scan may name any table for the terms that it lacks.
    dcSlot: (body[2 + 2 * i] >> 4) % TABLE_SLOTS,
    acSlot: (body[2 + 2 * i] % TABLE_SLOTS) + TABLE_SLOTS,
  }));
  const bits = body[body.length - 1];
  return {
    members,
    start: end,
    end: next.start,
    firstTerm: body[body.length - 3],
    lastTerm: body[body.length - 2],
    bitBefore: bits >> 4,
    bit: bits & 15,
  };
}

function scansOf(segments: Segment[], components: Component[]): Scan[] {
  const scans: Scan[] = [];
  let tables: HuffmanTable[] = [];
  let restartInterval = 0;
  for (const [i, segment] of segments.entries()) {
    const { marker, body } = segment;
    if (marker === Marker.HuffmanTables) tables.push(...huffmanTablesOf(body));
    if (marker === Marker.RestartInterval) restartInterval = body.readUInt16BE();
    if (marker !== Marker.StartOfScan) continue;
    scans.push({ tables, restartInterval, ...scanOf(segment, segments[i + 1], components) });
    tables = [];
  }
  return scans;
}

/** By table. Undefined if some have 16 bits, or come after a scan. */
function stepsOf(segments: Segment[]): Buffer[] | undefined {
  const steps: Buffer[] = [];
  let scanned = false;
  for (const { marker, body } of segments) {
    scanned ||= marker === Marker.StartOfScan;
    if (marker !== Marker.QuantizationTables) continue;
    for (let at = 0; at < body.length; at += 1 + TERMS) {
      if (scanned || body[at] >= TABLE_SLOTS) return undefined;
      steps[body[at]] = body.subarray(at + 1, at + 1 + TERMS);
    }
  }
  return steps;
}

/** Whether the scans give each bit of each term once, in order. libjpeg guesses at what is missing. */
function givesEveryBit({ progressive, components, scans }: Plan): boolean {
  const lowestBits = components.map(() => new Int8Array(TERMS).fill(NOT_GIVEN));
  for (const { members, firstTerm, lastTerm, bitBefore, bit } of scans) {
    const isWhole = firstTerm === 0 && lastTerm === TERMS - 1 && bit === 0;
    if (!progressive && !isWhole) return false;
    for (const { component } of members) {
      const bits = lowestBits[component];
      if (firstTerm > 0 && bits[0] === NOT_GIVEN) return false;
      for (let term = firstTerm; term <= lastTerm; term++) {
        if (bits[term] !== (bitBefore || NOT_GIVEN)) return false;
        bits[term] = bit;
      }
    }
  }
  return lowestBits.every((bits) => bits.every((bit) => bit === 0));
}

function isUsualColour(segments: Segment[], components: Component[]): boolean {
  const sampling = components.map(({ across, down }) => `${across}${down}`).join();
  const names = String.fromCharCode(...components.map(({ id }) => id));
  const saysOtherwise = ({ marker, body }: Segment): boolean =>
    marker === Marker.Adobe && body[11] !== ADOBE_YCBCR;
  return USUAL_SAMPLINGS.includes(sampling) && names !== "RGB" && !segments.some(saysOtherwise);
}

/** `segments` are those of a survey that found the file ordinary. */
export function planOf(segments: Segment[]): Plan | undefined {
  const frame = segments.find(
    ({ marker }) => marker >= Marker.Baseline && marker <= Marker.Progressive,
  )!;
  const declared = componentsOf(frame.body);
  const steps = stepsOf(segments);
  const isGray = declared.length === 1;
  if (!steps || frame.body.readUInt16BE(3) < LEAST_WIDTH) return undefined;
  if (!isGray && !isUsualColour(segments, declared)) return undefined;
  const plan: Plan = {
    progressive: frame.marker === Marker.Progressive,
    components: declared.map((component) => ({ ...component, steps: steps[component.table] })),
    scans: scansOf(segments, declared),
  };
  return givesEveryBit(plan) ? plan : undefined;
}
