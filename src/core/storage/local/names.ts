// Which paths a disk can have, and which names it tells apart.
import fs from "node:fs";
import path from "node:path";
import { ancestorsOf, isS3, nameOf, splitLocation } from "../../base/locations";
import { removeTree } from "./locks";
import { stageName } from "./stageOwners";

const DEVICE = /^(con|prn|aux|nul|(com|lpt)[1-9])(\.|$)/i;

/** Node can make some such names, but then other programs cannot open them. */
export function whyWindowsRefuses(name: string): string | undefined {
  const [char] = /[<>:"|?*]|[^ -\uFFFF]/.exec(name) ?? [];
  if (char) return `Windows does not allow ${JSON.stringify(char)} in a name`;
  if (/[. ]$/.test(name)) return "Windows does not allow a name to end in a dot or a space";
  return DEVICE.test(name) ? `Windows keeps the name ${name} for a device` : undefined;
}

function whyDiskIsMissing(location: string, platform: string): string | undefined {
  const { root, names } = splitLocation(location);
  if (platform === "win32" && !fs.existsSync(root)) {
    const disk = root.slice(0, -1);
    if (disk.startsWith("//")) return `the share ${disk} cannot be reached`;
    return `the drive ${disk} does not exist or is not connected`;
  }
  const isOnVolume = platform === "darwin" && names[0] === "Volumes" && names.length > 1;
  if (isOnVolume && !fs.existsSync(`/Volumes/${names[1]}`))
    return `the disk ${names[1]} is not connected`;
  return undefined;
}

/** Why nothing can be at a location, in words that can follow it. Undefined if something can. */
export function whyImpossible(
  location: string,
  platform: string = process.platform,
): string | undefined {
  if (isS3(location)) return undefined;
  const missingDisk = whyDiskIsMissing(location, platform);
  if (missingDisk || platform !== "win32") return missingDisk;
  for (const step of [location, ...ancestorsOf(location).slice(0, -1)]) {
    if (fs.existsSync(step)) break;
    const why = whyWindowsRefuses(nameOf(step));
    if (why) return why;
  }
  return undefined;
}

/** What a listing shows after making these folders at or above `location`. Only trying tells a disk's rules. */
export async function tryNames(location: string, names: string[]): Promise<string[]> {
  const nearest = [location, ...ancestorsOf(location)].find((step) =>
    fs.statSync(step, { throwIfNoEntry: false })?.isDirectory(),
  );
  const trial = path.join(nearest ?? location, stageName());
  fs.mkdirSync(trial);
  try {
    for (const name of names) fs.mkdirSync(path.join(trial, name), { recursive: true });
    return fs.readdirSync(trial);
  } finally {
    // The next export clears what is left.
    await removeTree(trial).catch(() => {});
  }
}
