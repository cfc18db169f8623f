/** The powers of ten that float64 holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_D = 100;
const LETTER_E = 101;
/** Set in a letter's code, it gives the lower case. */
const LOWER_CASE = 32;

/**
 * The number in `text[from, to)`, or NaN unless it is plain: a sign, digits, a point, and an exponent with E or D.
 * An integer from 2^53 on is not plain. The result is correctly rounded: digits below 2^53 and a power of
 * ten up to 22 are both exact, so one operation rounds once; anything longer goes to `Number`.
 */
export function parsePlainNumber(text: string, from = 0, to = text.length): number {
  if (from >= to) return NaN;
  const first = text.charCodeAt(from);
  const start = first === MINUS || first === PLUS ? from + 1 : from;
  let at = start;
  let digits = 0;
  let point = -1;
  for (; at < to; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === POINT - ZERO && point < 0) point = at;
    else break;
  }
  if (at - start === (point < 0 ? 0 : 1)) return NaN;
  const power = (point < 0 ? 0 : point + 1 - at) + (at < to ? parseExponent(text, at, to) : 0);
  if (power !== power) return NaN;
  if (digits > Number.MAX_SAFE_INTEGER || power < -22 || power > 22) return parseLong(text, from, at, to, point < 0);
  const value = power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
  return first === MINUS ? -value : value;
}

function parseExponent(text: string, from: number, to: number): number {
  const letter = text.charCodeAt(from) | LOWER_CASE;
  if ((letter !== LETTER_E && letter !== LETTER_D) || from + 1 === to) return NaN;
  const sign = text.charCodeAt(from + 1);
  let at = sign === MINUS || sign === PLUS ? from + 2 : from + 1;
  let exponent = at < to ? 0 : NaN;
  for (; at < to; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    exponent = exponent * 10 + digit;
  }
  // Fortran signs its exponents or writes a point. Without either, 3D1 is a name.
  if (letter === LETTER_D && sign !== MINUS && sign !== PLUS && !followsPoint(text, from)) return NaN;
  return sign === MINUS ? -exponent : exponent;
}

function followsPoint(text: string, at: number): boolean {
  while (text[at - 1] >= '0' && text[at - 1] <= '9') at--;
  return text[at - 1] === '.';
}

function parseLong(text: string, from: number, exponent: number, to: number, whole: boolean): number {
  const digits = text.slice(from, exponent);
  const value = Number(exponent < to ? `${digits}e${text.slice(exponent + 1, to)}` : digits);
  if (!Number.isFinite(value)) return NaN;
  return whole && exponent === to && !Number.isSafeInteger(value) ? NaN : value;
}

/** Whether text is an integer from 2^53 on, where float64 begins to round them. */
export function isLargeInteger(text: string): boolean {
  return /^[-+]?\d{16,}$/.test(text) && Number.isNaN(parsePlainNumber(text));
}

const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}([,'’\u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(?:\.\d*)?$|^[-+]?[1-9]\d{0,2}(?: \d{3})+\.\d+$/,
  ',': /^[-+]?[1-9]\d{0,2}([.'’\u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(?:,\d*)?$|^[-+]?[1-9]\d{0,2}(?: \d{3})+,\d+$/,
};

/** The number that text stands for with the given decimal mark, or NaN. Thousands may be grouped. */
export function parseNumber(text: string, decimal: '.' | ',' = '.'): number {
  text = text.trim().replaceAll('−', '-');
  if (/^[-+]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (GROUPED[decimal].test(text)) text = text.replace(decimal === '.' ? /[^-\d.]/g : /[^-\d,]/g, '');
  if (decimal === ',') text = text.includes('.') || text.endsWith(',') ? '' : text.replace(',', '.');
  // Fortran leaves out the letter of a three-digit exponent.
  return parsePlainNumber(text.replace(/^([-+]?\d?\.\d{4,})([-+][1-3]\d\d)$/, '$1e$2'));
}

/** A quick test of how text starts, which spares most words the full one. */
export function mayBeNumber(text: string): boolean {
  return /^\s*[-+−\d.,i]/i.test(text);
}

/** Whether text is a number with the given decimal mark, or with either. A plain number always is. */
export function isNumberText(text: string, decimal?: '.' | ','): boolean {
  if (!Number.isNaN(parsePlainNumber(text))) return true;
  const marks = decimal ? [decimal] : (['.', ','] as const);
  return mayBeNumber(text) && marks.some((mark) => !Number.isNaN(parseNumber(text, mark)));
}

/** Whether text is how programs print "not a number". */
export function isNanText(text: string): boolean {
  return /^([-+]?(nan|NaN|NAN))?$/.test(text);
}
