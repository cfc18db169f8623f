import { endianness } from 'node:os';
import { formatCount } from '../../base/wording.js';
import type { ByteSource } from '../../io/byte-source.js';
import { corrupt, describeArray, isArrayType, isTextType, noHeader, truncated, widthOf } from './elements.js';
import { decodePaddedText } from './padded-texts.js';
import type { ArrayHeader, ArrayType } from './types.js';

/** The byte at which each part of an array's header starts. It is one record, so its length stands before and after it. */
export const HEADER_SLOT = { LENGTH: 0, NAME: 4, COUNT: 12, TYPE: 16, END_LENGTH: 20 } as const;
/** The length that a header's record gives for itself, in bytes. */
export const HEADER_LENGTH = 16;
const HEADER_BYTES = 24;
const MUST_SWAP = endianness() === 'LE';

// Decoding is synchronous, so one buffer serves every file. It stays in the processor's cache.
const scratch = Buffer.allocUnsafeSlow(256 * 1024);
/** What was last read. */
export const blockWords = new DataView(scratch.buffer);
/** The same bytes. A plain array's `subarray` is several times faster than a `Buffer`'s. */
const scratchBytes = new Uint8Array(scratch.buffer);

function blockLength(type: ArrayType): number {
  return isTextType(type) ? 105 : 1000;
}

/** Gives the byte at which an array's element starts. Each block of elements has its length before and after it. */
export function elementPlacer({ dataOffset, type }: ArrayHeader): (element: number) => number {
  const width = widthOf(type);
  const perBlock = blockLength(type);
  return (element) => dataOffset + 4 + element * width + 8 * Math.floor(element / perBlock);
}

/** Whether a file is binary, by its content. A formatted one starts with a blank or a quote. */
export function isBinary(source: ByteSource): boolean {
  if (source.size === 0) return true;
  source.read(scratch, 0, 1, 0);
  return !" '\t\r\n".includes(String.fromCharCode(scratch[0]));
}

function readHeaderRecord(source: ByteSource, offset: number): { name: string; count: number; type: string } {
  const length = Math.max(0, Math.min(HEADER_BYTES, source.size - offset));
  source.read(scratch, 0, length, offset);
  if (length >= 4 && blockWords.getInt32(HEADER_SLOT.LENGTH) !== HEADER_LENGTH) throw noHeader(source, offset);
  if (length < HEADER_BYTES) {
    throw truncated(source, `the header at byte ${formatCount(offset)} needs 24 bytes but ${length} remain`);
  }
  if (blockWords.getInt32(HEADER_SLOT.END_LENGTH) !== HEADER_LENGTH) throw noHeader(source, offset);
  return {
    name: decodePaddedText(scratch, HEADER_SLOT.NAME, HEADER_SLOT.COUNT),
    count: blockWords.getInt32(HEADER_SLOT.COUNT),
    type: scratch.toString('latin1', HEADER_SLOT.TYPE, HEADER_SLOT.END_LENGTH),
  };
}

/** The header at `offset`. Throws a `DataError`, `truncated` or `corrupt`, unless the whole array is in the file. */
export function readBinaryHeader(source: ByteSource, offset: number): ArrayHeader {
  let record = readHeaderRecord(source, offset);
  let dataOffset = offset + HEADER_BYTES;
  let carried = 0;
  if (record.type === 'X231' && record.count <= 0) {
    // An array of 2^31 elements or more has an extra header, which counts the multiples of 2^31 downwards.
    carried = -record.count * 2 ** 31;
    record = readHeaderRecord(source, dataOffset);
    dataOffset += HEADER_BYTES;
  }
  const { name, type } = record;
  const damaged = (what: string) => corrupt(source, `${describeArray({ name, offset })} ${what}; the file is damaged`);
  if (!isArrayType(type)) throw damaged(`has the unknown type ${JSON.stringify(type)}`);
  if (record.count < 0) throw damaged(`has the length ${record.count}`);
  const count = type === 'MESS' ? 0 : record.count + carried;
  const bytes = count * widthOf(type) + 8 * Math.ceil(count / blockLength(type));
  const left = source.size - dataOffset;
  if (bytes > left) {
    const shortfall = `needs ${formatCount(bytes)} bytes but ${formatCount(left)} remain`;
    throw truncated(source, `${describeArray({ name, offset })} ${shortfall}`);
  }
  return { name, type, count, offset, dataOffset, end: dataOffset + bytes };
}

/** Adds each header that follows those in `headers`, pausing now and then. Throws where the file is damaged. */
export function* scanBinary(source: ByteSource, headers: ArrayHeader[]): Generator<void> {
  for (let offset = headers.at(-1)?.end ?? 0; offset < source.size; offset = headers[headers.length - 1].end) {
    if (headers.push(readBinaryHeader(source, offset)) % 256 === 0) yield;
  }
}

function checkMarker(source: ByteSource, header: ArrayHeader, at: number, length: number): void {
  if (blockWords.getInt32(at) === length) return;
  const fault = `has a record marked as ${formatCount(blockWords.getInt32(at))} bytes, not ${formatCount(length)}`;
  throw corrupt(source, `${describeArray(header)} ${fault}; the file is damaged`);
}

/** Takes the elements `from` up to `to`, counted from the first that was asked for. They start at byte `at` of `blockWords`. */
type BlockVisitor = (at: number, from: number, to: number) => void;

/**
 * Reads `count` elements from `start`, and shows them to `visit` as they are stored, a block at a time.
 * It reads their bytes and the record markers that touch them, and checks those markers.
 */
export function visitBlocks(
  source: ByteSource,
  header: ArrayHeader,
  start: number,
  count: number,
  visit: BlockVisitor,
): void {
  const width = widthOf(header.type);
  const perBlock = blockLength(header.type);
  const blocksPerRead = Math.floor(scratch.length / (perBlock * width + 8));
  const stop = start + count;
  const placeOf = elementPlacer(header);
  for (let first = start; first < stop;) {
    const last = Math.min(stop, (Math.floor(first / perBlock) + blocksPerRead) * perBlock);
    const from = placeOf(first) - (first % perBlock === 0 ? 4 : 0);
    const to = placeOf(last - 1) + width + (last % perBlock === 0 || last === header.count ? 4 : 0);
    source.read(scratch, 0, to - from, from);
    visitScratch(source, header, { start, first, last }, visit);
    first = last;
  }
}

/** Visits the elements from `first` up to `last`. They lie in `scratch`, with the record markers that touch them. */
function visitScratch(
  source: ByteSource,
  header: ArrayHeader,
  { start, first, last }: Record<'start' | 'first' | 'last', number>,
  visit: BlockVisitor,
): void {
  const width = widthOf(header.type);
  const perBlock = blockLength(header.type);
  for (let element = first, at = 0; element < last;) {
    const blockStart = element - (element % perBlock);
    const blockEnd = Math.min(header.count, blockStart + perBlock);
    const blockBytes = (blockEnd - blockStart) * width;
    const end = Math.min(blockEnd, last);
    const bytes = (end - element) * width;
    if (element === blockStart) {
      checkMarker(source, header, at, blockBytes);
      at += 4;
    }
    if (end === blockEnd) checkMarker(source, header, at + bytes, blockBytes);
    visit(at, element - start, end - start);
    at += bytes + 4;
    element = end;
  }
}

/** Fills `into` with the elements from `start`, numbers in the machine's byte order. */
export function decodeBinary(source: ByteSource, header: ArrayHeader, start: number, into: Buffer): void {
  const width = widthOf(header.type);
  visitBlocks(source, header, start, into.length / width, (at, from, to) => {
    into.set(scratchBytes.subarray(at, at + (to - from) * width), from * width);
  });
  if (!MUST_SWAP || isTextType(header.type)) return;
  if (width === 4) into.swap32();
  else into.swap64();
}
