// The formatted form: words with blanks between them, and text in quotes.
import { formatCount } from '../../base/wording.js';
import type { ByteRange } from '../../io/input-file.js';
import {
  type ArrayFormat,
  type ArrayHeader,
  type ArraySlice,
  corrupt,
  describeArray,
  isArrayType,
  isTextType,
  noHeader,
  truncated,
  widthOf,
} from './headers.js';

/** Writers differ in their column widths, so the scan notes where every so many elements start. */
const MARK_EVERY = 1000;
/** More bytes than any header or element takes. */
const LOOKAHEAD = 2048;
const QUOTE = 39;

const HEADER = /^'([^\n]{8})'\s*(\d+)\s*'(.{4})'/;
const CUT_HEADER = /^'([^\n]{0,8}|[^\n]{8}'\s*(\d+\s*('.{0,4})?)?)$/;

/** Fortran writes a double's exponent with D, and leaves the letter out when the exponent has three digits. */
const FLOAT = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?$/i;

function parseReal(word: string): number | undefined {
  const match = FLOAT.exec(word);
  if (match) return Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`);
  if (/^[+-]?nan$/i.test(word)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

function parseInteger(word: string): number | undefined {
  const value = Number(word);
  return /^[+-]?\d+$/.test(word) && value === (value | 0) ? value : undefined;
}

function parseLogical(word: string): number | undefined {
  if (word === 'T') return 1;
  return word === 'F' ? 0 : undefined;
}

const NUMBERS = {
  INTE: { Values: Int32Array, parse: parseInteger },
  LOGI: { Values: Int32Array, parse: parseLogical },
  REAL: { Values: Float32Array, parse: parseReal },
  DOUB: { Values: Float64Array, parse: parseReal },
};

const numbersOf = ({ type }: ArrayHeader) => NUMBERS[type as keyof typeof NUMBERS];

function isBlank(byte: number): boolean {
  return byte === 32 || byte === 10 || byte === 13 || byte === 9;
}

function skipBlanks(bytes: Buffer, at: number): number {
  while (at < bytes.length && isBlank(bytes[at])) at++;
  return at;
}

/** The length of each element of a text array with its quotes, and 0 for numbers. */
function quotedLength({ type }: Pick<ArrayHeader, 'type'>): number {
  return isTextType(type) ? widthOf(type) + 2 : 0;
}

/** Where the element that starts at `at` ends. */
function skipElement(bytes: Buffer, at: number, quoted: number): number {
  if (quoted) return at + quoted;
  while (at < bytes.length && bytes[at] > QUOTE) at++;
  return at;
}

/** Where the element starts that is `count` after the next one. */
function skipElements(bytes: Buffer, at: number, count: number, quoted: number): number {
  for (let n = 0; n < count; n++) at = skipElement(bytes, skipBlanks(bytes, at), quoted);
  return skipBlanks(bytes, at);
}

/** An array that the scan is in the middle of. */
interface ArrayInProgress {
  readonly header: Omit<ArrayHeader, 'end'>;
  readonly marks: number[];
  elements: number;
}

export class FormattedFormat implements ArrayFormat {
  /** For each long array, by its offset: the bytes at which elements 0, `MARK_EVERY`, 2 × `MARK_EVERY`... start. */
  readonly #marks = new Map<number, number[]>();
  #current: ArrayInProgress | undefined;

  constructor(
    private readonly path: string,
    private readonly size: number,
  ) {}

  scan(bytes: Buffer, position: number, headers: ArrayHeader[]): number {
    // What starts after this may go on in the next bytes.
    const limit = position + bytes.length === this.size ? Infinity : bytes.length - LOOKAHEAD;
    for (let at = 0; ;) {
      if (!this.#current) {
        at = skipBlanks(bytes, at);
        if (at === bytes.length || at > limit) return position + at;
        this.#current = { header: this.#parseHeader(bytes.subarray(at), position + at), marks: [], elements: 0 };
        at = this.#current.header.dataOffset - position;
      }
      at = this.#scanElements(this.#current, bytes, position, at, limit);
      const { header, marks, elements } = this.#current;
      if (elements < header.count) return position + at;
      if (marks.length > 1) this.#marks.set(header.offset, marks);
      headers.push({ ...header, end: position + at });
      this.#current = undefined;
    }
  }

  /** From the mark before the slice to the mark after it. */
  rangeOf({ header, start, count }: ArraySlice): ByteRange {
    const marks = this.#marks.get(header.offset) ?? [header.dataOffset];
    const position = marks[Math.floor(start / MARK_EVERY)];
    const end = marks.at(Math.ceil((start + count) / MARK_EVERY)) ?? header.end;
    return { position, length: end - position };
  }

  decode(bytes: Buffer, { header, start, count }: ArraySlice, into: Buffer): void {
    const quoted = quotedLength(header);
    const values = quoted
      ? undefined
      : new (numbersOf(header).Values)(into.buffer as ArrayBuffer, into.byteOffset, count);
    let at = skipElements(bytes, 0, start % MARK_EVERY, quoted);
    for (let n = 0; n < count; n++) {
      if (values) values[n] = this.#parseNumber(bytes, at, header, start + n);
      else bytes.copy(into, n * (quoted - 2), at + 1, at + quoted - 1);
      at = skipElements(bytes, at, 1, quoted);
    }
  }

  pick(bytes: Buffer, header: ArrayHeader, places: Float64Array, into: Float64Array): void {
    let element = places[0] - (places[0] % MARK_EVERY);
    for (let n = 0, at = 0; n < places.length; n++) {
      at = skipElements(bytes, at, places[n] - element, 0);
      element = places[n];
      const value = this.#parseNumber(bytes, at, header, element);
      into[n] = header.type === 'REAL' ? Math.fround(value) : value;
    }
  }

  #parseHeader(bytes: Buffer, offset: number): Omit<ArrayHeader, 'end'> {
    const { path } = this;
    const text = bytes.toString('latin1', 0, 128);
    const match = HEADER.exec(text);
    if (!match) {
      const isCut = offset + text.length === this.size && CUT_HEADER.test(text);
      throw isCut ? truncated(path, `the header at byte ${formatCount(offset)} is cut short`) : noHeader(path, offset);
    }
    const [name, type] = [match[1].trimEnd(), match[3]];
    if (!isArrayType(type)) {
      throw corrupt(path, `${describeArray({ name, offset })} has the unknown type "${type}"; the file is damaged`);
    }
    return { name, type, count: type === 'MESS' ? 0 : Number(match[2]), offset, dataOffset: offset + match[0].length };
  }

  /** Moves past the array's elements that start up to `limit`, checking only that each is whole. */
  #scanElements(array: ArrayInProgress, bytes: Buffer, position: number, at: number, limit: number): number {
    const { header, marks } = array;
    const quoted = quotedLength(header);
    for (; array.elements < header.count; array.elements++) {
      const from = skipBlanks(bytes, at);
      if (from > limit) return from;
      if (array.elements % MARK_EVERY === 0) marks.push(position + from);
      at = skipElement(bytes, from, quoted);
      // Only the blank after a number shows that it has all its digits.
      const isWhole = quoted ? bytes[from] === QUOTE && bytes[at - 1] === QUOTE : at > from && isBlank(bytes[at]);
      if (isWhole || (header.type === 'LOGI' && at > from && position + at === this.size)) continue;
      const found = `needs ${formatCount(header.count)} values but has ${formatCount(array.elements)}`;
      const shortfall = `${describeArray(header)} ${found}`;
      const isCut = quoted ? position + at > this.size : position + at === this.size;
      throw isCut ? truncated(this.path, shortfall) : corrupt(this.path, `${shortfall}; the file is damaged`);
    }
    return at;
  }

  #parseNumber(bytes: Buffer, at: number, header: ArrayHeader, element: number): number {
    const word = bytes.toString('latin1', at, skipElement(bytes, at, 0));
    const value = numbersOf(header).parse(word);
    if (value !== undefined) return value;
    const fault = `has ${JSON.stringify(word.slice(0, 30))} as value ${formatCount(element + 1)}`;
    throw corrupt(this.path, `${describeArray(header)} ${fault}, which is not of type ${header.type}`);
  }
}
