/** The powers of ten that float64 holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
export const COMMA = 44;
const ZERO = 48;
const NINE = 57;
const LETTER_D = 100;
const LETTER_E = 101;
/** Set in a letter's code, it gives the lower case. */
const LOWER_CASE = 32;

/**
 * Reads the plain number that starts at `from` into `values[index]`, and returns where it ends. If there is none, the value
 * is NaN. A plain number has a sign, digits, a point, and an exponent with E or D; an integer from 2^53 on is not plain.
 * The result is correctly rounded: digits below 2^53 and a power of ten up to 22 are both exact, so one operation rounds
 * once. Anything longer goes to `Number`. With `mark`, another character stands for the point.
 */
export function scanNumber(
  text: string,
  from: number,
  to: number,
  values: Float64Array,
  index: number,
  mark = POINT,
): number {
  const sign = from < to ? text.charCodeAt(from) : 0;
  const start = sign === MINUS || sign === PLUS ? from + 1 : from;
  let end = start;
  let digits = 0;
  let point = -1;
  let code = 0;
  for (; end < to; end++) {
    code = text.charCodeAt(end);
    if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO);
    else if (code === mark && point < 0) point = end;
    else break;
  }
  if (end - start === (point < 0 ? 0 : 1)) {
    values[index] = NaN;
    return from;
  }
  const exponent = isExponentLetter(code) ? findExponent(text, end, to, point >= 0) : '';
  const power = (point < 0 ? 0 : point + 1 - end) + (exponent ? Number(exponent) : 0);
  if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS.length) {
    const value = power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
    values[index] = sign === MINUS ? -value : value;
  } else {
    const mantissa = text.slice(from, end).replace(',', '.');
    const value = Number(exponent ? `${mantissa}e${exponent}` : mantissa);
    values[index] = Number.isFinite(value) && (point >= 0 || exponent) ? value : NaN;
  }
  return exponent ? end + 1 + exponent.length : end;
}

const isExponentLetter = (code: number) => (code | LOWER_CASE) === LETTER_E || (code | LOWER_CASE) === LETTER_D;

/** The sign and digits after the letter at `at`. Fortran signs its exponents or writes a point: without either, 3D1 is a name. */
function findExponent(text: string, at: number, to: number, hasPoint: boolean): string {
  const isSigned = text[at + 1] === '-' || text[at + 1] === '+';
  const start = at + (isSigned ? 2 : 1);
  let end = start;
  while (end < to && text.charCodeAt(end) >= ZERO && text.charCodeAt(end) <= NINE) end++;
  const isName = (text.charCodeAt(at) | LOWER_CASE) === LETTER_D && !isSigned && !hasPoint;
  return end > start && !isName ? text.slice(at + 1, end) : '';
}

const scanned = new Float64Array(1);

/** The number in `text[from, to)`, or NaN unless all of that is a plain number. */
export function parsePlainNumber(text: string, from = 0, to = text.length, mark = POINT): number {
  return scanNumber(text, from, to, scanned, 0, mark) === to ? scanned[0] : NaN;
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

/** Whether text is how Fortran prints a number that is too wide for its field. */
export function isOverflowText(text: string): boolean {
  return /^\*{2,}$/.test(text);
}

/** Whether text may stand in a file that holds nothing but numbers. */
export function fitsAmongNumbers(text: string, decimal?: '.' | ','): boolean {
  return isNumberText(text, decimal) || isNanText(text) || isOverflowText(text) || isLargeInteger(text);
}
