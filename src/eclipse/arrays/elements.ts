import { constants, isAscii, isUtf8 } from 'node:buffer';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import type { ByteSource } from '../../io/byte-source.js';
import type { ArrayHeader, ArrayType } from './types.js';

const WIDTHS = new Map([
  ['INTE', 4],
  ['REAL', 4],
  ['LOGI', 4],
  ['DOUB', 8],
  ['CHAR', 8],
  ['MESS', 0],
]);

export function isArrayType(text: string): text is ArrayType {
  return WIDTHS.has(text) || /^C(?!000)\d{3}$/.test(text);
}

export function isTextType(type: ArrayType): boolean {
  return type.startsWith('C');
}

/** The bytes in one element of a binary file. */
export function widthOf(type: ArrayType): number {
  return WIDTHS.get(type) ?? Number(type.slice(1));
}

/** Where the text in `bytes[from, to)` ends without its padding. */
function endOfText(bytes: Buffer, from: number, to: number): number {
  while (to > from && (bytes[to - 1] === 32 || bytes[to - 1] === 0)) to--;
  return to;
}

/** Text without its padding. Simulators copy the deck's bytes, so it is UTF-8 where it can be, and else Latin-1. */
export function decodePaddedText(bytes: Buffer, from: number, to: number): string {
  to = endOfText(bytes, from, to);
  let bits = 0;
  for (let at = from; at < to; at++) bits |= bytes[at];
  return bytes.toString(bits > 127 && isUtf8(bytes.subarray(from, to)) ? 'utf8' : 'latin1', from, to);
}

/** `decodePaddedText` for each of `count` texts. Where all is ASCII it is decoded at once, with one call into Node. */
export function decodePaddedTexts(bytes: Buffer, width: number, count: number): string[] {
  const whole = bytes.length <= constants.MAX_STRING_LENGTH && isAscii(bytes) ? bytes.toString('latin1') : undefined;
  const texts: string[] = [];
  for (let from = 0; from < count * width; from += width) {
    const to = from + width;
    texts.push(whole?.slice(from, endOfText(bytes, from, to)) ?? decodePaddedText(bytes, from, to));
  }
  return texts;
}

/** An array as messages name it: `PARAMS at byte 6,412`. */
export function describeArray({ name, offset }: Pick<ArrayHeader, 'name' | 'offset'>): string {
  return `${name} at byte ${formatCount(offset)}`;
}

export function truncated(source: Pick<ByteSource, 'name'>, what: string): DataError {
  return new DataError('truncated', `${what}; the run was probably killed`, { path: source.name });
}

export function corrupt(source: ByteSource, what: string): DataError {
  return new DataError('corrupt', what, { path: source.name });
}

export function noHeader(source: ByteSource, offset: number): DataError {
  return offset === 0
    ? corrupt(source, 'it does not start with an array header, so it is not an Eclipse output file')
    : corrupt(source, `there is no array header at byte ${formatCount(offset)}; the file is damaged`);
}
