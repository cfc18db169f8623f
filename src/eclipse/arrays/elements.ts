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
