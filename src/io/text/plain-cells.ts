// Cells as programs write them, without quotes or padding. They are read from character codes in a typed array, which a
// loop passes twice as fast as a string.
import { endianness } from 'node:os';
import { POWERS } from './numbers.js';
import { packDigits } from './packed-numbers.js';
import { isBlank, type Sheet } from './sheet.js';

const NEWLINE = 10;
const QUOTE = 34;
const MINUS = 45;
const ZERO = 48;
const NINE = 57;

/** The characters that are converted at a time, unless a single line has more. */
const STRETCH = 2 ** 16;
const IS_BIG_ENDIAN = endianness() === 'BE';

/** Some whole lines of a text. */
export interface LineCodes {
  /** Where they start and end in the text. */
  readonly from: number;
  readonly to: number;
  /** Their characters, from position 0. What follows them means nothing. */
  readonly codes: Uint16Array;
}

function takeRoom(length: number): { bytes: Buffer; codes: Uint16Array } {
  const codes = new Uint16Array(length);
  return { bytes: Buffer.from(codes.buffer), codes };
}

let sharedRoom: ReturnType<typeof takeRoom> | undefined;

/** The next lines from `from` on: at least one, if any has a line end. They last until the next call. */
export function readLineCodes(text: string, from: number): LineCodes {
  let to = text.lastIndexOf('\n', from + STRETCH - 1) + 1;
  if (to <= from) to = Math.max(from, text.indexOf('\n', from) + 1);
  sharedRoom ??= takeRoom(STRETCH);
  const { bytes, codes } = to - from > STRETCH ? takeRoom(to - from) : sharedRoom;
  const length = bytes.write(text.slice(from, to), 'utf16le');
  if (IS_BIG_ENDIAN) bytes.subarray(0, length).swap16();
  return { from, to, codes };
}

/**
 * Sets a cell to the decimal number from `start` in the codes up to the next delimiter or line end, and returns the
 * position of that. -1 if it is anything else. `mark` is the code of the decimal mark.
 */
function readDecimalCell(
  sheet: Sheet,
  cell: number,
  { codes, from }: LineCodes,
  start: number,
  delimiter: number,
  mark: number,
): number {
  const first = codes[start] === MINUS ? start + 1 : start;
  let at = first;
  let digits = 0;
  let point = -1;
  let code: number;
  for (; ; at++) {
    code = codes[at];
    if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO);
    else if (code === mark && point < 0) point = at;
    else break;
  }
  if ((code !== delimiter && code !== NEWLINE) || at === first || at === point + 1 || at - first > 15) return -1;
  const sign = first - start;
  const decimals = point < 0 ? 0 : at - point - 1;
  const packed = packDigits(digits, codes[first], (point < 0 ? at : point) - first, decimals, sign);
  if (packed) sheet.sources[cell] = packed;
  // Fifteen digits and their power of ten are exact, so the quotient is correctly rounded.
  else sheet.putNumber(cell, ((1 - 2 * sign) * digits) / POWERS[decimals], from + start);
  return at;
}

/** As `readDecimalCell`, for a cell of any kind, and slower for numbers. -1 if it has quotes or padding. */
function readOtherCell(
  sheet: Sheet,
  cell: number,
  { codes, from }: LineCodes,
  start: number,
  delimiter: number,
): number {
  let at = start;
  while (codes[at] !== delimiter && codes[at] !== NEWLINE) at++;
  const code = codes[start];
  if (at > start && (code === QUOTE || isBlank(code) || isBlank(codes[at - 1]))) return -1;
  // No plain number starts with a letter.
  if (at === start || code <= NINE) sheet.put(cell, from + start, from + at);
  else sheet.sources[cell] = ~sheet.words.indexOfCodes(codes, start, sheet.text, from + start, from + at);
  return at;
}

/**
 * Sets a cell to what stands from `start` in the codes up to the next delimiter or line end, and returns the position of
 * that. -1 if it has quotes or padding. `mark` is the code of the decimal mark.
 */
export function readPlainCell(
  sheet: Sheet,
  cell: number,
  lines: LineCodes,
  start: number,
  delimiter: number,
  mark: number,
): number {
  const end = readDecimalCell(sheet, cell, lines, start, delimiter, mark);
  return end < 0 ? readOtherCell(sheet, cell, lines, start, delimiter) : end;
}
