// A table may name a file as it was typed, such as `c:/DATA/a.png`, and not as its disk spells it.
import { joinPath, nameOf, parentOf, sparkPath, toLocation } from "../../base/locations";
import { createSpeller } from "../../storage/local/spelling";
import { isAbsolute, withoutPrefix } from "../parts/relativePaths";

/** The first that is wanted of a stored path's spellings on this machine. */
export type Respell = (path: string, isWanted: (path: string) => boolean) => string | undefined;

/** Relative paths count from `base`. */
export function createRespell(base: string | undefined): Respell {
  const spell = createSpeller();
  const prefix = base ? sparkPath(joinPath(base, "")) : "";
  return (path, isWanted) => {
    const whole = isAbsolute(path) ? path : prefix + path;
    if (!whole.startsWith("file:/") || whole.includes("\0")) return undefined;
    const asStored = (location: string): string =>
      whole === path ? sparkPath(location) : withoutPrefix(sparkPath(location), [prefix]);
    const location = toLocation(whole.slice("file:".length));
    // Mostly a folder differs, and then the disk need not be asked about each file.
    const inFolder = asStored(joinPath(spell(parentOf(location) ?? location), nameOf(location)));
    return isWanted(inFolder) ? inFolder : [asStored(spell(location))].find(isWanted);
  };
}
