// The colours of a mask's values. A value has the same colour in every file.
export type Colour = [red: number, green: number, blue: number];

const BACKGROUND: Colour = [0, 0, 0];
const IGNORED: Colour = [224, 224, 224];
/** Hues that step by the golden angle stay far from all the earlier ones. */
const GOLDEN_ANGLE = 137.508;
const FIRST_HUE = 205;
const LIGHTNESSES = [0.55, 0.72, 0.38];
/** After this many steps a hue comes close to an earlier one, so the lightness changes. */
const HUES_IN_A_ROUND = 5;
const SATURATION = 0.8;

/** The values that mean "no label": 255 in Pascal VOC, and its like in other depths. */
export function isIgnored(value: number): boolean {
  return value === 255 || value === 65_535 || value === -1;
}

export function colourOfLabel(value: number): Colour {
  if (value === 0) return BACKGROUND;
  if (isIgnored(value)) return IGNORED;
  const hue = FIRST_HUE + (value - 1) * GOLDEN_ANGLE;
  const lightness = LIGHTNESSES[Math.floor((value - 1) / HUES_IN_A_ROUND) % LIGHTNESSES.length];
  const reach = SATURATION * Math.min(lightness, 1 - lightness);
  const level = (offset: number): number => {
    const sector = (offset + hue / 30) % 12;
    const side = Math.max(-1, Math.min(sector - 3, 9 - sector, 1));
    return Math.round(255 * (lightness - reach * side));
  };
  return [level(0), level(8), level(4)];
}

export function cssOf(colour: Colour): string {
  return `#${Buffer.from(colour).toString("hex")}`;
}
