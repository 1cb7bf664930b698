// Decodes the names for which a zip states no encoding.
import { isUtf8 } from "node:buffer";

/** The upper half of the format's own code page, which `TextDecoder` lacks. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

function decode437(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (c) => CP437[c.charCodeAt(0) - 0x80]);
}

/** Takes and gives the names of one archive. Those taken have one character for each byte. */
export function decodeNames(stored: string[]): string[] {
  return stored.map((name) => {
    const bytes = Buffer.from(name, "latin1");
    return isUtf8(bytes) ? bytes.toString() : decode437(bytes);
  });
}
