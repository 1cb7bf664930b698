// The code pages in which Windows writes names, and how likely a text is in each.

export interface CodePage {
  /** Undefined if the bytes are no text in this code page. */
  decode(bytes: Buffer): string | undefined;
  /** From 0 to 1: how much of what is not ASCII could be its language. */
  likelihood(text: string): number;
  isDoubleByte: boolean;
}

/** The upper halves of those that `TextDecoder` lacks. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";
const CP850 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
  "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0";

/** Korean is also valid Chinese. With this many different syllables, chance is unlikely. */
const FEWEST_SYLLABLES = 6;

function byTable(upperHalf: string): (bytes: Buffer) => string {
  return (bytes) =>
    bytes.toString("latin1").replace(/[\x80-\xff]/g, (c) => upperHalf[c.charCodeAt(0) - 0x80]);
}

function byLabel(label: string): CodePage["decode"] {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  return (bytes) => {
    try {
      decoder ??= new TextDecoder(label, { fatal: true });
      return decoder.decode(bytes);
    } catch {
      return undefined;
    }
  };
}

function shareOf(items: string[], isLikely: (item: string) => boolean): number {
  return items.length ? items.filter(isLikely).length / items.length : 0;
}

function foreignWords(text: string): string[] {
  return text.split(/[^A-Za-z\P{ASCII}]+/u).filter((word) => /\P{ASCII}/u.test(word));
}

function isLatinWord(word: string): boolean {
  const isCased = /^(\p{Lu}?\p{Ll}{2,}|\p{Lu}\p{Ll}|\p{Lu}+)$/u.test(word);
  return isCased && /^[A-Za-zÀ-ÿ]+$/.test(word) && /[a-z]/i.test(word) && !/[À-ÿ]{3}/.test(word);
}

function isRussianWord(word: string): boolean {
  return /^([А-ЯЁ]?[а-яё]+|[А-ЯЁ]+)$/.test(word) && /[аеёиоуыэюя]/i.test(word);
}

function alphabetic(decode: CodePage["decode"], isWord: (word: string) => boolean): CodePage {
  return { decode, likelihood: (text) => shareOf(foreignWords(text), isWord), isDoubleByte: false };
}

/** `everyday` holds ranges of codes: the standard's punctuation, kana and first level. */
function doubleByte(label: string, everyday: [number, number][], fewest = 1): CodePage {
  const decode = byLabel(label);
  function likelihood(text: string): number {
    const common = new Set<string | undefined>();
    for (const [first, last] of everyday) {
      for (let code = first; code <= last; code++) {
        if (isSecondByte(label, code & 0xff)) common.add(decode(Buffer.of(code >> 8, code & 0xff)));
      }
    }
    const characters = [...new Set(text.match(/\P{ASCII}/gu))];
    return characters.length < fewest ? 0 : shareOf(characters, (c) => common.has(c));
  }
  return { decode, likelihood, isDoubleByte: true };
}

/** The Chinese and Korean standards left the low second bytes to rare additions. */
function isSecondByte(label: string, byte: number): boolean {
  const lowest = label === "gbk" || label === "euc-kr" ? 0xa1 : 0x40;
  return byte >= lowest && byte < 0xff;
}

export const decode437 = byTable(CP437);

/** Of two that are equally likely, the earlier is taken. */
export const CODE_PAGES: CodePage[] = [
  alphabetic(decode437, isLatinWord),
  alphabetic(byTable(CP850), isLatinWord),
  alphabetic(byLabel("ibm866"), isRussianWord),
  doubleByte("shift_jis", [
    [0x8140, 0x8396],
    [0x889f, 0x9872],
  ]),
  doubleByte("euc-kr", [[0xb0a1, 0xc8fe]], FEWEST_SYLLABLES),
  doubleByte("gbk", [
    [0xa1a1, 0xa3fe],
    [0xb0a1, 0xd7f9],
  ]),
  doubleByte("big5", [
    [0xa140, 0xa17e],
    [0xa440, 0xc67e],
  ]),
];
