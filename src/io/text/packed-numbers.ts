// A short decimal such as -120.50 fits in 31 bits with its spelling: its digits, how many are decimals, and its sign.
// A sheet whose numbers are packed needs neither its text nor their float64 values.
import { POWERS } from './numbers.js';

const [MINUS, ZERO, NINE] = [45, 48, 57];
const DIGITS_SHIFT = 5;
const MOST_DIGITS = 2 ** 26 - 2;
/** In the place of the decimals, this marks a number that is spelt out in a text. Its digits are then its offset there. */
const SPELT = 15;

/** 1 for the code of each character that a plain number can have. */
const IN_NUMBER = Uint8Array.from({ length: 256 }, (_, code) => Number(/[-+.\dde]/i.test(String.fromCharCode(code))));

/** Where the plain number that starts at `from` ends. `mark` is the code of its decimal mark. */
export function endOfNumber(text: string, from: number, mark: number): number {
  let to = from + 1;
  while (to < text.length && (IN_NUMBER[text.charCodeAt(to)] === 1 || text.charCodeAt(to) === mark)) to++;
  return to;
}

const pack = (digits: number, decimals: number, sign: number) =>
  1 + ((digits << DIGITS_SHIFT) | (decimals << 1) | sign);
const digitsOf = (packed: number) => (packed - 1) >> DIGITS_SHIFT;
const decimalsOf = (packed: number) => ((packed - 1) >> 1) & 15;
const isNegative = (packed: number) => ((packed - 1) & 1) === 1;

/** The plain number at `from` as a positive int32, or 0 if that would lose some of its spelling. */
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
  const whole = (point < 0 ? at : point) - start;
  const decimals = point < 0 ? 0 : at - point - 1;
  const isUsual = (whole === 1 || (whole > 1 && text.charCodeAt(start) !== ZERO)) && point !== at - 1;
  return isUsual && digits <= MOST_DIGITS && decimals < SPELT ? pack(digits, decimals, sign) : 0;
}

/** Stands for a number that is spelt out at an offset. 0 if the offset is too large. */
export function packOffset(offset: number): number {
  return offset <= MOST_DIGITS ? pack(offset, SPELT, 0) : 0;
}

/** Where a number is spelt out, or -1 if it is packed whole. */
export function packedOffset(packed: number): number {
  return decimalsOf(packed) === SPELT ? digitsOf(packed) : -1;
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
