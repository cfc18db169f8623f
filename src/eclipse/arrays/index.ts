import { DataError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import type { ByteSource } from '../../io/byte-source.js';
import { decodeBinary, isBinary, scanBinary } from './binary.js';
import { corrupt, describeArray, isTextType, widthOf } from './elements.js';
import { decodeFormatted, type Marks, scanFormatted } from './formatted.js';
import { decodePaddedText, PaddedTexts } from './padded-texts.js';
import { listPositive, listPositiveReals } from './positive.js';
import type { ArrayHeader, ArrayIndex, ArrayValues } from './types.js';

/** What a scan finds. It outlives the byte source, so that a file can be opened again without another scan. */
export interface ArrayLayout extends Pick<ArrayIndex, 'headers' | 'damage'> {
  /** Absent for a binary file. */
  readonly marks: Marks | undefined;
}

function* scan(source: ByteSource): Generator<void, ArrayLayout> {
  const headers: ArrayHeader[] = [];
  const marks: Marks | undefined = isBinary(source) ? undefined : new Map();
  try {
    yield* marks ? scanFormatted(source, headers, marks) : scanBinary(source, headers);
    return { headers, marks, damage: undefined };
  } catch (error) {
    if (!(error instanceof DataError) || error.code === 'changed') throw error;
    return { headers, marks, damage: error };
  }
}

function toValues({ type }: ArrayHeader, bytes: Buffer, count: number): ArrayValues {
  if (isTextType(type)) return new PaddedTexts(bytes, widthOf(type), count).toArray();
  if (type === 'REAL') return new Float32Array(bytes.buffer, 0, count);
  if (type === 'DOUB') return new Float64Array(bytes.buffer, 0, count);
  const integers = new Int32Array(bytes.buffer, 0, count);
  if (type === 'INTE') return integers;
  // Eclipse writes true as all ones, and Intersect as 1.
  const flags = new Uint8Array(count);
  for (let n = 0; n < count; n++) flags[n] = integers[n] === 0 ? 0 : 1;
  return flags;
}

function checkSize(path: string, header: ArrayHeader, count: number): void {
  checkLimit('resultBytes', count * widthOf(header.type), `the size in bytes of ${header.name}`, { path });
}

function checkStretch(source: ByteSource, header: ArrayHeader, start: number, count: number): void {
  if (start >= 0 && count >= 0 && start + count <= header.count) return;
  throw corrupt(source, `${describeArray(header)} has ${header.count} values, where ${start + count} are needed`);
}

/** The index of a source whose layout is known. */
export function toArrayIndex(source: ByteSource, { headers, damage, marks }: ArrayLayout): ArrayIndex {
  const decode = (header: ArrayHeader, start: number, count: number, reuse?: ArrayBuffer): Buffer => {
    checkStretch(source, header, start, count);
    const length = count * widthOf(header.type);
    checkSize(source.name, header, count);
    const bytes = Buffer.from(reuse && reuse.byteLength >= length ? reuse : new ArrayBuffer(length), 0, length);
    if (length === 0) return bytes;
    if (marks) decodeFormatted(source, header, start, bytes, marks);
    else decodeBinary(source, header, start, bytes);
    return bytes;
  };
  return {
    name: source.name,
    headers,
    damage,
    read: (header, start = 0, count = header.count - start, reuse) =>
      toValues(header, decode(header, start, count, reuse), count),
    listPositive: (header, start, count, into, reuse) => {
      checkStretch(source, header, start, count);
      if (!marks && header.type === 'REAL') return listPositiveReals(source, header, start, count, into);
      return listPositive(toValues(header, decode(header, start, count, reuse), count) as ArrayLike<number>, into);
    },
    readTexts: (header) => new PaddedTexts(decode(header, 0, header.count), widthOf(header.type), header.count),
    readJoined: (header) => {
      const bytes = decode(header, 0, header.count);
      return decodePaddedText(bytes, 0, bytes.length);
    },
  };
}

/** Finds the arrays of a binary or a formatted file. Where it is cut or corrupt, the index stops and says why. */
export function indexArrays(source: ByteSource): ArrayIndex {
  for (const steps = scan(source); ;) {
    const step = steps.next();
    if (step.done) return toArrayIndex(source, step.value);
  }
}

/** The elements that are read between two turns of the event loop. They take some milliseconds to parse from text. */
const PIECE = 32_000;

/** The elements that are fetched together from a slow disk: whole pieces, and some megabytes. */
const FETCHED = 64 * PIECE;

/** A whole array, as `index.read` gives it. It awaits `fetch` for the elements that come next, and `pace` between pieces. */
export async function loadArray(
  index: ArrayIndex,
  header: ArrayHeader,
  fetch: (start: number, count: number) => Promise<void>,
  pace: () => Promise<void>,
): Promise<ArrayValues> {
  checkSize(index.name, header, header.count);
  if (header.count <= PIECE) {
    await fetch(0, header.count);
    return index.read(header);
  }
  const Values = index.read(header, 0, 0).constructor as new (length: number) => ArrayValues;
  const values = new Values(header.count);
  const reuse = new ArrayBuffer(8 * PIECE);
  for (let start = 0; start < header.count; start += PIECE) {
    if (start % FETCHED === 0) await fetch(start, Math.min(FETCHED, header.count - start));
    const piece = index.read(header, start, Math.min(PIECE, header.count - start), reuse);
    if (Array.isArray(values)) {
      for (let n = 0; n < piece.length; n++) values[start + n] = piece[n] as string;
    } else {
      values.set(piece as ArrayLike<number>, start);
    }
    await pace();
  }
  return values;
}

/** The scan of `indexArrays`, awaiting `pace` between its steps: a formatted file has to be read through. */
export async function loadArrayLayout(source: ByteSource, pace: () => Promise<void>): Promise<ArrayLayout> {
  for (const steps = scan(source); ; await pace()) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
