// A cell that is a plain number is a positive int32. A short decimal such as -120.50 is packed in an odd one with its
// spelling: its digits, how many are decimals, and its sign. An even one tells where the number is spelt out in a text.
import { POWERS } from './numbers.js';

const MINUS = 45;
const ZERO = 48;
const NINE = 57;
const MOST_DIGITS = 2 ** 25 - 1;
const MOST_DECIMALS = 15;

/** 1 for the code of each character that a plain number can have. */
const IN_NUMBER = Uint8Array.from({ length: 256 }, (_, code) => Number(/[-+.\dde]/i.test(String.fromCharCode(code))));

/** Where the plain number that starts at `from` ends. `mark` is the code of its decimal mark. */
export function endOfNumber(text: string, from: number, mark: number): number {
  let to = from + 1;
  while (to < text.length && (IN_NUMBER[text.charCodeAt(to)] === 1 || text.charCodeAt(to) === mark)) to++;
  return to;
}

export const isPacked = (source: number) => (source & 1) === 1;
const digitsOf = (packed: number) => packed >> 6;
const decimalsOf = (packed: number) => (packed >> 2) & 15;
const isNegative = (packed: number) => (packed & 2) === 2;

/**
 * Packs a number that has `whole` digits before its decimal mark, the first with the code `first`, and `decimals` after
 * it. 0 if that would lose some of its spelling. `sign` is 1 for a minus.
 */
export function packDigits(digits: number, first: number, whole: number, decimals: number, sign: number): number {
  const isUsual = whole === 1 || (whole > 1 && first !== ZERO);
  if (!isUsual || digits > MOST_DIGITS || decimals > MOST_DECIMALS) return 0;
  return (digits << 6) | (decimals << 2) | (sign << 1) | 1;
}

/** Packs the plain number at `from`. 0 if that would lose some of its spelling. */
export function packNumber(text: string, from: number, mark: number): number {
  const sign = Number(text.charCodeAt(from) === MINUS);
  const start = from + sign;
  let digits = 0;
  let point = -1;
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= NINE) digits = 10 * digits + (code - ZERO);
    else if (code === mark) point = at;
    else if (IN_NUMBER[code] === 1) return 0;
    else break;
  }
  if (point === at - 1) return 0;
  const whole = (point < 0 ? at : point) - start;
  return packDigits(digits, text.charCodeAt(start), whole, point < 0 ? 0 : at - point - 1, sign);
}

/** Stands for a number that is spelt out at an offset. No text is too long for that. */
export function speltAt(offset: number): number {
  return (offset + 1) << 1;
}

/** Where a number that is not packed is spelt out. */
export function offsetOfSpelling(source: number): number {
  return (source >> 1) - 1;
}

/** The digits and the power of ten are exact, so the quotient is correctly rounded. */
export function packedValue(packed: number): number {
  const value = digitsOf(packed) / POWERS[decimalsOf(packed)];
  return isNegative(packed) ? -value : value;
}

/** Its spelling, with a decimal point. */
export function packedText(packed: number): string {
  return (isNegative(packed) ? '-' : '') + Math.abs(packedValue(packed)).toFixed(decimalsOf(packed));
}
