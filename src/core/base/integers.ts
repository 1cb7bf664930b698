/** An exact integer: a number where that is safe, else a bigint. So `===` and `<` both work. */
export type Int = number | bigint;

export function toInt(value: bigint): Int {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}
