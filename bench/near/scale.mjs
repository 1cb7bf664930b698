// node bench/near/scale.mjs COUNT times the search among so many made-up signatures, one in a hundred a copy.
import path from "node:path";
import esbuild from "esbuild";
import { PROJECT } from "../../harness/tools.mjs";

const { outputFiles } = await esbuild.build({
  stdin: {
    contents: `export * from "./check/near/groups"; export * from "./media/common/signature";`,
    resolveDir: path.join(PROJECT, "src/core"),
  },
  bundle: true,
  write: false,
  platform: "node",
  format: "esm",
});
const code = Buffer.from(outputFiles[0].contents).toString("base64");
const { groupNearCopies, packTerms, SIGNATURE_BYTES, WEIGHTS } = await import(
  `data:text/javascript;base64,${code}`
);

const COPY_EVERY = 100;
/** This puts a copy as far from its original as a heavy watermark does. */
const COPY_NOISE = 0.3;

const count = Number(process.argv[2]);
const signatures = new Int8Array(count * SIGNATURE_BYTES);
const terms = new Float64Array(SIGNATURE_BYTES);
const bell = () => Math.random() + Math.random() + Math.random() - 1.5;
for (let i = 0; i < count; i++) {
  const isCopy = i % COPY_EVERY === 1;
  for (let at = 1; at < SIGNATURE_BYTES; at++) {
    const fresh = bell() / WEIGHTS[at];
    terms[at] = isCopy ? terms[at] + COPY_NOISE * fresh : fresh;
  }
  signatures.set(packTerms(terms), i * SIGNATURE_BYTES);
}

const members = new Uint32Array(count).map((_, i) => i);
const started = process.cpuUsage();
const firsts = await groupNearCopies(signatures, members, async () => {});
const seconds = (process.cpuUsage(started).user / 1e6).toFixed(1);
const copies = members.filter((i) => firsts[i] !== i);
const found = copies.filter((i) => i % COPY_EVERY === 1 && firsts[i] === i - 1).length;
const megabytes = Math.round(process.resourceUsage().maxRSS / 1000);
console.log(
  `${count} signatures: ${seconds} s of CPU, ${megabytes} MB; ` +
    `${found} of ${count / COPY_EVERY} copies, ${copies.length - found} false`,
);
