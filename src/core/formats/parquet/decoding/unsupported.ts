/** The file may well be sound. The message names what it has: "pages compressed with LZO". */
export class Unsupported extends Error {}
