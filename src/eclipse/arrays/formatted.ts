import { formatCount } from '../../base/wording.js';
import type { ByteSource } from '../../io/byte-source.js';
import type { ByteRange } from '../../io/disk/ranges.js';
import { corrupt, describeArray, isArrayType, isTextType, noHeader, truncated, widthOf } from './elements.js';
import type { ArrayHeader } from './types.js';

/** Writers differ in their column widths, so the scan notes where every so many elements start. */
const MARK_EVERY = 1000;
const WINDOW_BYTES = 64 * 1024;
/** The bytes that are looked ahead: more than any header or element takes. */
const LOOKAHEAD = 2048;
const QUOTE = 39;

/** For each array, by its offset: the bytes at which elements 0, `MARK_EVERY`, 2 × `MARK_EVERY`... start. */
export type Marks = Map<number, number[]>;

function isBlank(byte: number): boolean {
  return byte === 32 || byte === 10 || byte === 13 || byte === 9;
}

/** A window that slides over part of a file, which may be larger than a string can be. */
class Cursor {
  readonly bytes: Buffer;
  /** The place in `bytes`, and how much of it is filled. */
  at = 0;
  filled = 0;

  constructor(
    readonly source: ByteSource,
    private origin: number,
    private readonly end: number,
  ) {
    this.bytes = Buffer.allocUnsafe(Math.min(WINDOW_BYTES, end - origin));
  }

  get position(): number {
    return this.origin + this.at;
  }

  /** Moves to the next word, and has all of it in the window. False at the end. */
  seekWord(): boolean {
    for (;;) {
      while (this.at < this.filled && isBlank(this.bytes[this.at])) this.at++;
      if (this.filled - this.at >= LOOKAHEAD || this.origin + this.filled === this.end) return this.at < this.filled;
      const kept = this.filled - this.at;
      this.bytes.copyWithin(0, this.at, this.filled);
      this.origin += this.at;
      this.at = 0;
      this.filled = Math.min(this.bytes.length, this.end - this.origin);
      this.source.read(this.bytes, kept, this.filled - kept, this.origin + kept);
    }
  }

  /** Moves past a word without quotes, and returns where it started. */
  skipWord(): number {
    const { bytes, filled, at: from } = this;
    let at = from;
    while (at < filled && bytes[at] > QUOTE) at++;
    this.at = at;
    return from;
  }
}

const HEADER = /^'([^\n]{8})'\s*(\d+)\s*'(.{4})'/;
const CUT_HEADER = /^'([^\n]{0,8}|[^\n]{8}'\s*(\d+\s*('.{0,4})?)?)$/;

function readHeader(cursor: Cursor): Omit<ArrayHeader, 'end'> {
  const { source, position: offset } = cursor;
  const text = cursor.bytes.toString('latin1', cursor.at, Math.min(cursor.filled, cursor.at + 128));
  const match = HEADER.exec(text);
  if (!match) {
    const isCut = offset + text.length === source.size && CUT_HEADER.test(text);
    throw isCut
      ? truncated(source, `the header at byte ${formatCount(offset)} is cut short`)
      : noHeader(source, offset);
  }
  const [name, type] = [match[1].trimEnd(), match[3]];
  if (!isArrayType(type)) {
    throw corrupt(source, `${describeArray({ name, offset })} has the unknown type "${type}"; the file is damaged`);
  }
  cursor.at += match[0].length;
  return { name, type, count: type === 'MESS' ? 0 : Number(match[2]), offset, dataOffset: cursor.position };
}

/** Moves past elements `from` to `to`, checking only that each is whole. */
function skipElements(cursor: Cursor, header: Omit<ArrayHeader, 'end'>, from: number, to: number): void {
  const { source, bytes } = cursor;
  const quoted = isTextType(header.type) ? widthOf(header.type) + 2 : 0;
  for (let element = from; element < to; element++) {
    let isCut = !cursor.seekWord();
    let isWhole: boolean;
    if (quoted) {
      isCut ||= cursor.at + quoted > cursor.filled;
      isWhole = !isCut && bytes[cursor.at] === QUOTE && bytes[cursor.at + quoted - 1] === QUOTE;
      cursor.at += quoted;
    } else {
      cursor.skipWord();
      // Only the blank after a number shows that it has all its digits.
      const isLast = cursor.position === source.size;
      isCut ||= isLast && header.type !== 'LOGI';
      isWhole = !isCut && (isLast || (cursor.at < cursor.filled && isBlank(bytes[cursor.at])));
    }
    if (isWhole) continue;
    const shortfall = `${describeArray(header)} needs ${formatCount(header.count)} values but has ${formatCount(element)}`;
    throw isCut ? truncated(source, shortfall) : corrupt(source, `${shortfall}; the file is damaged`);
  }
}

/** Adds each header to `headers` and its marks to `marks`, pausing now and then. Throws where the file is damaged. */
export function* scanFormatted(source: ByteSource, headers: ArrayHeader[], marks: Marks): Generator<void> {
  const cursor = new Cursor(source, 0, source.size);
  for (let paused = 0; cursor.seekWord();) {
    const header = readHeader(cursor);
    const starts: number[] = [];
    for (let element = 0; element < header.count; element += MARK_EVERY) {
      starts.push(cursor.position);
      skipElements(cursor, header, element, Math.min(header.count, element + MARK_EVERY));
      if (cursor.position - paused < 4 * WINDOW_BYTES) continue;
      paused = cursor.position;
      yield;
    }
    if (starts.length > 1) marks.set(header.offset, starts);
    headers.push({ ...header, end: cursor.position });
  }
}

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

/** The bytes that are read for `count` elements from `start`: from the mark before them to the mark after. */
export function formattedRange(header: ArrayHeader, start: number, count: number, marks: Marks): ByteRange {
  const starts = marks.get(header.offset) ?? [header.dataOffset];
  const position = starts[Math.floor(start / MARK_EVERY)];
  const end = starts.at(Math.ceil((start + count) / MARK_EVERY)) ?? header.end;
  return { position, length: end - position };
}

/** Fills `into` with the elements from `start`, laid out as `decodeBinary` gives them. */
export function decodeFormatted(
  source: ByteSource,
  header: ArrayHeader,
  start: number,
  into: Buffer,
  marks: Marks,
): void {
  const width = widthOf(header.type);
  const count = into.length / width;
  const { position, length } = formattedRange(header, start, count, marks);
  const cursor = new Cursor(source, position, position + length);
  skipElements(cursor, header, start - (start % MARK_EVERY), start);
  if (isTextType(header.type)) {
    for (let n = 0; n < count; n++) {
      skipElements(cursor, header, start + n, start + n + 1);
      cursor.bytes.copy(into, n * width, cursor.at - width - 1, cursor.at - 1);
    }
    return;
  }
  const { Values, parse } = NUMBERS[header.type as keyof typeof NUMBERS];
  const values = new Values(into.buffer as ArrayBuffer, into.byteOffset, count);
  for (let n = 0; n < count; n++) {
    cursor.seekWord();
    const word = cursor.bytes.toString('latin1', cursor.skipWord(), cursor.at);
    const value = parse(word);
    if (value === undefined) {
      const fault = `has ${JSON.stringify(word.slice(0, 30))} as value ${formatCount(start + n + 1)}`;
      throw corrupt(source, `${describeArray(header)} ${fault}, which is not of type ${header.type}`);
    }
    values[n] = value;
  }
}
