// A decoder of plain JPEGs, in AssemblyScript. `src/core/media/kinds/jpeg/decoder.ts` reads the headers and drives it.
// It gives libjpeg's pixels to the bit. At anything unusual it traps, and the file is left to libjpeg.
export { setComponent, setFrame } from "./frame";
export { setHuffmanTable } from "./huffman";
export { makeRoomForFile } from "./memory";
export { colourPixels, grayPixels } from "./pixels";
export { drawCoefficients } from "./progressive";
export { addToScan, readScan } from "./scan";
