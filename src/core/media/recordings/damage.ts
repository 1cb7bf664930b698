// What is wrong with a recording, in the same words for every kind.
import { formatBytes } from "../../base/words";
import type { MediaProblem } from "../common/preview";
import { Undecodable } from "../common/raster";

export interface Damage {
  reason: string;
  /** The seconds that are left, where the headers promise more. */
  duration?: number;
}

export const END_CUT = "its end is cut off";
export const ZEROS_AFTER_HEADER = "it is all zeros after its header";
export const ZEROS_AT_END = "its end is all zeros";

export function missingBytes(size: number, declared: number): Damage | undefined {
  if (size >= declared) return undefined;
  return { reason: `it is cut short by ${formatBytes(declared - size)}` };
}

export function missingSeconds(duration: number, declared: number): Damage {
  const [left, all] = [duration, declared].map((seconds) => seconds.toFixed(1));
  const reason = left === all ? END_CUT : `it is cut short at ${left} of ${all} s`;
  return { reason, duration };
}

export function asProblem(damage: Damage | undefined): MediaProblem | undefined {
  return damage && { kind: "damaged", reason: damage.reason };
}

/** For `verify`: a codec that we lack is no fault of the file. */
export function passIfUnsupported(error: unknown): undefined {
  if (error instanceof Undecodable) return undefined;
  throw error;
}
