/** The powers of ten that float64 holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const NINE = 57;

/** What stands between a number's whole part and its decimals. */
export type DecimalMark = '.' | ',';

const EXPONENT = /[de][-+]?\d+/iy;
/** Fortran signs its exponents or writes a point: without either, 3D1 is a name. */
const EXPONENT_OF_INTEGER = /(?:e[-+]?|d[-+])\d+/iy;

/** A number whose `digits` end at `end`, and which has an exponent after them or too many of them for one exact division. */
function parseLongNumber(text: string, from: number, end: number, to: number, digits: number, point: number): number {
  const form = point < 0 ? EXPONENT_OF_INTEGER : EXPONENT;
  form.lastIndex = end;
  if (end < to ? !form.test(text) || form.lastIndex < to : point < 0) return NaN;
  const exponent = end < to ? parsePlainNumber(text, end + 1, to) : 0;
  const power = point < 0 ? exponent : exponent - (end - point - 1);
  const isExact = digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS.length;
  if (isExact) return power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
  const value = Number(`${text.slice(from, end).replace(',', '.')}e${exponent}`);
  return Number.isFinite(value) ? value : NaN;
}

/**
 * The number in `text[from, to)`, or NaN unless all of that is a plain number: a sign, digits, a decimal mark, and an
 * exponent with E or D. An integer from 2^53 on is not plain. The result is correctly rounded: digits below 2^53 and a
 * power of ten up to 22 are both exact, so one operation rounds once. Anything longer goes to `Number`.
 */
export function parsePlainNumber(text: string, from = 0, to = text.length, mark: DecimalMark = '.'): number {
  const sign = from < to ? text.charCodeAt(from) : 0;
  const start = sign === MINUS || sign === PLUS ? from + 1 : from;
  const markCode = mark.charCodeAt(0);
  let end = start;
  let digits = 0;
  let point = -1;
  for (; end < to; end++) {
    const code = text.charCodeAt(end);
    if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO);
    else if (code === markCode && point < 0) point = end;
    else break;
  }
  const hasDigits = end - start > (point < 0 ? 0 : 1);
  if (!hasDigits || (point === to - 1 && mark === ',')) return NaN;
  const decimals = point < 0 ? 0 : end - point - 1;
  const isShort = end === to && digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS.length;
  const value = isShort ? digits / POWERS[decimals] : parseLongNumber(text, start, end, to, digits, point);
  return sign === MINUS ? -value : value;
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
export function parseNumber(text: string, decimal: DecimalMark = '.'): number {
  text = text.trim().replaceAll('−', '-');
  if (/^[-+]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (GROUPED[decimal].test(text)) text = text.replace(decimal === '.' ? /[^-\d.]/g : /[^-\d,]/g, '');
  // Fortran leaves out the letter of a three-digit exponent.
  text = text.replace(/^([-+]?\d?[.,]\d{4,})([-+][1-3]\d\d)$/, '$1e$2');
  return parsePlainNumber(text, 0, text.length, decimal);
}

/** A quick test of how text starts, which spares most words the full one. */
export function mayBeNumber(text: string): boolean {
  return /^\s*[-+−\d.,i]/i.test(text);
}

/** Whether text is a number with the given decimal mark, or with either. A plain number always is. */
export function isNumberText(text: string, decimal?: DecimalMark): boolean {
  if (!Number.isNaN(parsePlainNumber(text))) return true;
  const marks = decimal ? [decimal] : (['.', ','] as const);
  return mayBeNumber(text) && marks.some((mark) => !Number.isNaN(parseNumber(text, mark)));
}

/** Whether text is how programs print "not a number". */
export function isNanText(text: string): boolean {
  return /^([-+]?(nan|NaN|NAN))?$/.test(text);
}

/** Whether text is how Fortran prints a number that is too wide for its field. */
export function isOverflowText(text: string): boolean {
  return /^\*{2,}$/.test(text);
}

/** Whether text may stand in a file that holds nothing but numbers. */
export function fitsAmongNumbers(text: string, decimal?: DecimalMark): boolean {
  return isNumberText(text, decimal) || isNanText(text) || isOverflowText(text) || isLargeInteger(text);
}
