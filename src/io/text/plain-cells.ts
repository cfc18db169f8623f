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

/** What `readPlainCell` does with a cell that is not just digits. `at` lies within the cell or at its end. */
function readOtherCell(sheet: Sheet, cell: number, lines: LineCodes, start: number, at: number, delimiter: number) {
  const { codes, from } = lines;
  if (codes[at] === QUOTE || (codes[at] !== delimiter && isBlank(codes[at]))) return -1;
  while (codes[at] !== delimiter && codes[at] !== NEWLINE) at++;
  if (at > start && isBlank(codes[at - 1])) return -1;
  sheet.put(cell, from + start, from + at);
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
  const { codes } = lines;
  const sign = Number(codes[start] === MINUS);
  const first = start + sign;
  let at = first;
  let code = codes[at];
  let digits = 0;
  for (; code >= ZERO && code <= NINE; code = codes[++at]) digits = digits * 10 + (code - ZERO);
  const whole = at - first;
  const hasMark = code === mark;
  if (hasMark) {
    for (code = codes[++at]; code >= ZERO && code <= NINE; code = codes[++at]) digits = digits * 10 + (code - ZERO);
  }
  const decimals = at - first - whole - Number(hasMark);
  const isNumber = (hasMark ? decimals : whole) > 0 && (code === delimiter || code === NEWLINE);
  if (!isNumber || at - first > 15) return readOtherCell(sheet, cell, lines, start, at, delimiter);
  const packed = packDigits(digits, codes[first], whole, decimals, sign);
  if (packed) sheet.sources[cell] = packed;
  // Fifteen digits and their power of ten are exact, so the quotient is correctly rounded.
  else sheet.putNumber(cell, ((1 - 2 * sign) * digits) / POWERS[decimals], lines.from + start);
  return at;
}
