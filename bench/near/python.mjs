// A Python with the peers that look at pictures.
import path from "node:path";
import { installOnce, run } from "../../harness/tools.mjs";

const PACKAGES = ["imagehash==4.3.2", "cleanvision==0.3.7"];

export function picturePython() {
  const tools = installOnce("near-peers", PACKAGES.join(" "), (folder) => {
    run("python3", ["-m", "venv", folder]);
    run(path.join(folder, "bin/pip"), ["install", "--quiet", ...PACKAGES]);
  });
  return path.join(tools, "bin/python");
}
