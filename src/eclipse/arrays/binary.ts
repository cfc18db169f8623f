// The binary form: Fortran records of big-endian numbers, each with its length before and after it.
import { endianness } from 'node:os';
import { isUtf8 } from 'node:buffer';
import { formatCount } from '../../base/wording.js';
import type { ByteRange } from '../../io/input-file.js';
import {
  type ArrayFormat,
  type ArrayHeader,
  type ArraySlice,
  type ArrayType,
  corrupt,
  describeArray,
  isArrayType,
  isTextType,
  noHeader,
  truncated,
  widthOf,
} from './headers.js';

/** The byte at which each part of an array's header starts. */
export const HEADER_SLOT = { LENGTH: 0, NAME: 4, COUNT: 12, TYPE: 16, END_LENGTH: 20 } as const;
/** The length that a header's record gives for itself, in bytes. */
export const HEADER_LENGTH = 16;
export const HEADER_BYTES = 24;
/** An array of 2^31 elements or more has two headers. */
export const MOST_HEADER_BYTES = 2 * HEADER_BYTES;

/** Text without its padding. Simulators copy the deck's bytes, so it is UTF-8 where it can be, and else Latin-1. */
export function decodePaddedText(bytes: Buffer, from: number, to: number): string {
  while (to > from && (bytes[to - 1] === 32 || bytes[to - 1] === 0)) to--;
  let bits = 0;
  for (let at = from; at < to; at++) bits |= bytes[at];
  return bytes.toString(bits > 127 && isUtf8(bytes.subarray(from, to)) ? 'utf8' : 'latin1', from, to);
}

/** The elements in one record. */
function blockLength(type: ArrayType): number {
  return isTextType(type) ? 105 : 1000;
}

/** Gives the byte at which an array's element starts. */
function elementPlacer({ dataOffset, type }: ArrayHeader): (element: number) => number {
  const width = widthOf(type);
  const perBlock = blockLength(type);
  return (element) => dataOffset + 4 + element * width + 8 * Math.floor(element / perBlock);
}

export class BinaryFormat implements ArrayFormat {
  constructor(
    private readonly path: string,
    private readonly size: number,
  ) {}

  scan(bytes: Buffer, position: number, headers: ArrayHeader[]): number {
    const end = position + bytes.length;
    let offset = position;
    while (offset < this.size && (end === this.size || offset + MOST_HEADER_BYTES <= end)) {
      const header = this.decodeHeader(bytes.subarray(offset - position), offset);
      headers.push(header);
      offset = header.end;
    }
    return offset;
  }

  /** The header that `bytes` start with, at `offset` in the file. Throws unless the whole array is in the file. */
  decodeHeader(bytes: Buffer, offset: number): ArrayHeader {
    let record = this.#decodeRecord(bytes, offset);
    let dataOffset = offset + HEADER_BYTES;
    let carried = 0;
    if (record.type === 'X231' && record.count <= 0) {
      // The extra header counts the multiples of 2^31 downwards.
      carried = -record.count * 2 ** 31;
      record = this.#decodeRecord(bytes.subarray(HEADER_BYTES), dataOffset);
      dataOffset += HEADER_BYTES;
    }
    const { name, type } = record;
    const damaged = (what: string) =>
      corrupt(this.path, `${describeArray({ name, offset })} ${what}; the file is damaged`);
    if (!isArrayType(type)) throw damaged(`has the unknown type ${JSON.stringify(type)}`);
    if (record.count < 0) throw damaged(`has the length ${record.count}`);
    const count = type === 'MESS' ? 0 : record.count + carried;
    const length = count * widthOf(type) + 8 * Math.ceil(count / blockLength(type));
    const left = this.size - dataOffset;
    if (length > left) {
      const shortfall = `needs ${formatCount(length)} bytes but ${formatCount(left)} remain`;
      throw truncated(this.path, `${describeArray({ name, offset })} ${shortfall}`);
    }
    return { name, type, count, offset, dataOffset, end: dataOffset + length };
  }

  /** It has the four bytes on each side of the slice, which are a record's length if the slice starts or ends one. */
  rangeOf({ header, start, count }: ArraySlice): ByteRange {
    const placeOf = elementPlacer(header);
    const position = placeOf(start) - 4;
    return { position, length: placeOf(start + count - 1) + widthOf(header.type) + 4 - position };
  }

  decode(bytes: Buffer, { header, start, count }: ArraySlice, into: Buffer): void {
    const width = widthOf(header.type);
    const perBlock = blockLength(header.type);
    for (let element = start, at = 4; element < start + count;) {
      const blockStart = element - (element % perBlock);
      const blockEnd = Math.min(header.count, blockStart + perBlock);
      const end = Math.min(blockEnd, start + count);
      const length = (end - element) * width;
      const blockBytes = (blockEnd - blockStart) * width;
      if (element === blockStart) this.#checkMarker(header, bytes.readInt32BE(at - 4), blockBytes);
      if (end === blockEnd) this.#checkMarker(header, bytes.readInt32BE(at + length), blockBytes);
      // Closing the gaps in place takes a third of the time that a copy of each record does.
      bytes.copyWithin((element - start) * width, at, at + length);
      at += length + 8;
      element = end;
    }
    bytes.copy(into);
    if (endianness() === 'BE' || isTextType(header.type)) return;
    if (width === 4) into.swap32();
    else into.swap64();
  }

  pick(bytes: Buffer, header: ArrayHeader, places: Float64Array, into: Float64Array): void {
    const placeOf = elementPlacer(header);
    const origin = placeOf(places[0]) - 4;
    for (let n = 0; n < places.length; n++) {
      const at = placeOf(places[n]) - origin;
      if (header.type === 'REAL') into[n] = bytes.readFloatBE(at);
      else into[n] = header.type === 'DOUB' ? bytes.readDoubleBE(at) : bytes.readInt32BE(at);
    }
  }

  #decodeRecord(bytes: Buffer, offset: number): { name: string; count: number; type: string } {
    const { path } = this;
    if (bytes.length >= 4 && bytes.readInt32BE(HEADER_SLOT.LENGTH) !== HEADER_LENGTH) throw noHeader(path, offset);
    if (bytes.length < HEADER_BYTES) {
      throw truncated(path, `the header at byte ${formatCount(offset)} needs 24 bytes but ${bytes.length} remain`);
    }
    if (bytes.readInt32BE(HEADER_SLOT.END_LENGTH) !== HEADER_LENGTH) throw noHeader(path, offset);
    return {
      name: decodePaddedText(bytes, HEADER_SLOT.NAME, HEADER_SLOT.COUNT),
      count: bytes.readInt32BE(HEADER_SLOT.COUNT),
      type: bytes.toString('latin1', HEADER_SLOT.TYPE, HEADER_SLOT.END_LENGTH),
    };
  }

  #checkMarker(header: ArrayHeader, marker: number, length: number): void {
    if (marker === length) return;
    const fault = `has a record marked as ${formatCount(marker)} bytes, not ${formatCount(length)}`;
    throw corrupt(this.path, `${describeArray(header)} ${fault}; the file is damaged`);
  }
}
