// Compiles the project's own WebAssembly, in wasm/.
import path from "node:path";
import asc from "assemblyscript/asc";

export async function compileWasm(root, name, folder) {
  const { error, stderr } = await asc.main([
    `wasm/${name}/index.ts`,
    ...["--baseDir", root, "--outFile", path.join(folder, `${name}.wasm`)],
    ...["--runtime", "stub", "--use", "abort=", "--enable", "simd", "-O3", "--converge"],
  ]);
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
}
