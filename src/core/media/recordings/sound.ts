// Makes a kind's `facts`, `preview` and `verify` from its one reader of headers.
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import type { Drawing, Facts, PreviewRequest } from "../common/preview";
import { asProblem, type Damage } from "./damage";
import { drawWaveform, type Extent, type Listener, type Waveform } from "./waveform";

export interface Sound {
  facts: Facts;
  /** For people: "16-bit PCM". */
  codec: string;
  /** Of the sound itself, without tags. */
  bytes: number;
  findDamage?(): Promise<Damage | undefined>;
  /** Absent for a codec that we cannot decode. */
  listen?(): Promise<Listener>;
}

function describePeak({ peak }: Waveform): [string, string] {
  if (peak === undefined) return ["Waveform", "From excerpts"];
  return ["Peak", peak ? `${Number((20 * Math.log10(peak)).toFixed(1))} dBFS` : "Silent"];
}

function detailsOf({ codec, bytes }: Sound, { duration }: Facts, waveform?: Waveform) {
  const details: [string, string][] = [["Codec", codec]];
  if (duration) details.push(["Bit rate", `${Math.round((bytes * 8) / duration / 1000)} kbit/s`]);
  if (waveform) details.push(describePeak(waveform));
  return details;
}

function whyNoWaveform({ facts, codec, listen }: Sound): string {
  if (facts.duration === 0) return "it holds no sound";
  return listen ? "its sound could not be decoded" : `no waveform for ${codec}`;
}

/** The facts stand even where a decoder fails. */
async function hear(
  sound: Sound,
  extent: Extent,
  request: PreviewRequest,
): Promise<Waveform | undefined> {
  try {
    const listener = await sound.listen?.();
    return listener && (await drawWaveform(listener, extent, request));
  } catch {
    return undefined;
  }
}

export async function drawSound(sound: Sound, request: PreviewRequest): Promise<Drawing> {
  const damage = await sound.findDamage?.();
  const facts = { ...sound.facts, duration: damage?.duration ?? sound.facts.duration };
  const waveform = await hear(
    sound,
    { ...facts, bytes: sound.bytes, isDamaged: !!damage },
    request,
  );
  if (damage || facts.duration === undefined) facts.duration = waveform?.duration ?? facts.duration;
  const drawing: Drawing = { facts, waveform: waveform?.bars, problem: asProblem(damage) };
  if (request.detailed) drawing.details = detailsOf(sound, facts, waveform);
  if (waveform || damage) return drawing;
  return { ...drawing, problem: { kind: "unsupported", reason: whyNoWaveform(sound) } };
}

export function soundReaders(
  read: (file: MediaFile) => Promise<Sound>,
): Pick<Kind, "facts" | "preview" | "verify"> {
  return {
    facts: async (file) => (await read(file)).facts,
    preview: async (file, request) => drawSound(await read(file), request),
    async verify(file) {
      const sound = await read(file);
      return asProblem(await sound.findDamage?.());
    },
  };
}
