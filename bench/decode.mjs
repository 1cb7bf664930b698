// Decodes every picture of a folder with the library, and prints the number of pixel bytes.
import { read } from "../dist/index.mjs";

let bytes = 0;
const pictures = await read
  .format("image")
  .option("recursiveFileLookup", true)
  .load(process.argv[2]);
for await (const { data } of pictures.select("image.data")) bytes += data.length;
console.log(bytes);
