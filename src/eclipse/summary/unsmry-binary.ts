// A binary UNSMRY or Snnnn file. A step is a MINISTEP and a PARAMS array, and a SEQHDR comes before each report's first.
import { endianness } from 'node:os';
import type { BufferPool } from '../../base/buffer-pool.js';
import { DataError } from '../../base/errors.js';
import type { ByteRange, OpenFile } from '../../io/input-file.js';
import { BinaryFormat, HEADER_BYTES, HEADER_LENGTH, HEADER_SLOT, MOST_HEADER_BYTES } from '../arrays/binary.js';
import { asDamage } from '../arrays/decode.js';
import { StepList, type StoredSteps, unexpectedArray } from './step-source.js';

/** The bytes of a SEQHDR or a MINISTEP: a header and a record of one integer. */
const COUNTER_BYTES = HEADER_BYTES + 12;
/** The most bytes that precede a step's data. */
const LEAD_BYTES = 2 * COUNTER_BYTES + HEADER_BYTES;
/** The values in a record. */
const RECORD = 1000;
/** Columns that are closer than this in a step share a range. */
const PAGE_BYTES = 4096;
/** Steps are read in batches that span about this much of the file. */
const BATCH_BYTES = 2 ** 21;
/** The most steps in a batch of which only parts are read. Later steps need wider ranges, so more would gain nothing. */
const BATCH_STEPS = 64;
/** From so many neighbours on, a copy in one sweep is faster than a loop. */
const LEAST_SWEPT = 32;

/** From the start of a step's data to a column, past the record markers. */
const placeOf = (column: number) => 4 + 4 * column + 8 * Math.floor(column / RECORD);
const dataBytes = (width: number) => 4 * width + 8 * Math.ceil(width / RECORD);

/** The name and the type in an array's header, as three integers. */
function toSignature(name: string, type: string): number[] {
  const bytes = Buffer.from(name.padEnd(8) + type, 'latin1');
  return [0, 4, 8].map((at) => bytes.readInt32BE(at));
}

const SEQHDR = toSignature('SEQHDR', 'INTE');
const MINISTEP = toSignature('MINISTEP', 'INTE');
const PARAMS = toSignature('PARAMS', 'REAL');

function isHeader(view: DataView, at: number, signature: readonly number[], count: number): boolean {
  return (
    view.getInt32(at + HEADER_SLOT.NAME) === signature[0] &&
    view.getInt32(at + HEADER_SLOT.NAME + 4) === signature[1] &&
    view.getInt32(at + HEADER_SLOT.TYPE) === signature[2] &&
    view.getInt32(at + HEADER_SLOT.COUNT) === count &&
    view.getInt32(at + HEADER_SLOT.LENGTH) === HEADER_LENGTH &&
    view.getInt32(at + HEADER_SLOT.END_LENGTH) === HEADER_LENGTH
  );
}

/** Wanted columns that follow each other both in a step's data, from the byte `place`, and in the result, from `index`. */
interface Neighbours {
  readonly place: number;
  readonly index: number;
  count: number;
}

/** The bytes `from` up to `to` of each step's data, and the wanted columns in them. */
interface StepPart {
  readonly from: number;
  to: number;
  readonly groups: Neighbours[];
}

/** The parts of a step that hold some columns. The first one starts with the data. */
function findParts(columns: readonly number[]): StepPart[] {
  const parts: StepPart[] = [{ from: 0, to: 4, groups: [] }];
  for (const index of [...columns.keys()].sort((a, b) => columns[a] - columns[b])) {
    const place = placeOf(columns[index]);
    if (place > parts[parts.length - 1].to + PAGE_BYTES) parts.push({ from: place, to: place, groups: [] });
    const part = parts[parts.length - 1];
    const last = part.groups.at(-1);
    if (last && place === part.to && index === last.index + last.count) last.count++;
    else part.groups.push({ place, index, count: 1 });
    part.to = place + 4;
  }
  return parts;
}

/** Copies a step's columns as they are stored, from the data that starts at the word `data` to the row at `row`. */
function copyColumns(words: Int32Array, data: number, { groups }: StepPart, into: Int32Array, row: number): void {
  for (const { place, index, count } of groups) {
    const from = data + place / 4;
    if (count >= LEAST_SWEPT) into.set(words.subarray(from, from + count), row + index);
    else for (let n = 0; n < count; n++) into[row + index + n] = words[from + n];
  }
}

/** Goes through a file from its start: it says which bytes it needs next, and decodes the steps in them. */
class StepDecoder {
  private readonly steps: StepList;
  /** The byte at which the next step starts. */
  position = 0;
  /** The values of `steps`, and how many of them are in the machine's byte order so far. */
  readonly #words: Int32Array;
  #swapped = 0;
  readonly #parts: StepPart[];
  /** The bytes of a step without a SEQHDR. */
  readonly #stride: number;

  constructor(
    private readonly path: string,
    private readonly size: number,
    private readonly width: number,
    columns: readonly number[],
    pool: BufferPool,
  ) {
    this.steps = new StepList(path, Math.floor(size / (HEADER_BYTES + dataBytes(width))), columns.length, pool);
    this.#words = new Int32Array(this.steps.values.buffer, 0, this.steps.values.length);
    this.#parts = findParts(columns);
    this.#stride = COUNTER_BYTES + HEADER_BYTES + dataBytes(width);
  }

  /** A range for each part of the next steps. Each step may start with a SEQHDR, so later offsets need wider ranges. */
  nextRanges(): ByteRange[] {
    const stride = this.#stride;
    const spanned = Math.ceil(Math.min(BATCH_BYTES, this.size - this.position) / stride);
    const ranges: ByteRange[] = [];
    for (let step = 0; step < (stride < PAGE_BYTES ? spanned : Math.min(spanned, BATCH_STEPS)); step++) {
      for (const { from, to } of this.#parts) {
        const length = step * COUNTER_BYTES + LEAD_BYTES + to - from;
        ranges.push({ position: this.position + step * stride + from, length });
      }
    }
    return ranges;
  }

  /** Takes steps from the bytes of `nextRanges`, for as long as they are where they were expected. */
  decode(bytes: readonly Buffer[]): void {
    const { buffer } = bytes[0];
    const [view, words] = [new DataView(buffer), new Int32Array(buffer, 0, Math.floor(buffer.byteLength / 4))];
    const start = this.position;
    for (let step = 0, first = 0; first < bytes.length; step++, first += this.#parts.length) {
      const shift = this.position - (start + step * this.#stride);
      if (shift < 0 || shift > step * COUNTER_BYTES || !this.#decodeStep(view, words, bytes, first, shift)) break;
    }
    this.#swapBytes();
  }

  /** Passes over the array that `bytes` start with, which is not part of a usual step. */
  skipArray(bytes: Buffer): void {
    const header = new BinaryFormat(this.path, this.size).decodeHeader(bytes, this.position);
    if (header.name === 'PARAMS' || header.end % 4) throw unexpectedArray(this.path, header, this.width);
    if (header.name === 'SEQHDR' || header.name === 'MINISTEP') this.steps.addCounter(header.name);
    this.position = header.end;
  }

  finish(damage: DataError | undefined): StoredSteps {
    this.#swapBytes();
    return this.steps.finish(damage);
  }

  /** Done after each batch, while its values are still in the processor's cache. */
  #swapBytes(): void {
    const { filled, values } = this.steps;
    if (endianness() === 'LE') Buffer.from(values.buffer, 4 * this.#swapped, 4 * (filled - this.#swapped)).swap32();
    this.#swapped = filled;
  }

  /** The step's ranges are from `bytes[first]` on, and it starts `shift` bytes into them. False if it is not whole. */
  #decodeStep(view: DataView, words: Int32Array, bytes: readonly Buffer[], first: number, shift: number): boolean {
    const { steps, width } = this;
    const start = this.position;
    const origin = bytes[first].byteOffset + shift - start;
    if (this.#isNext(view, origin, SEQHDR, 1)) this.#passCounter('SEQHDR');
    if (this.#isNext(view, origin, MINISTEP, 1)) this.#passCounter('MINISTEP');
    if (!this.#isNext(view, origin, PARAMS, width)) return false;
    const data = this.position + HEADER_BYTES;
    for (let column = 0; placeOf(column) <= this.#parts[0].to && column < width; column += RECORD) {
      if (view.getInt32(origin + data + placeOf(column) - 4) === 4 * Math.min(RECORD, width - column)) continue;
      throw new DataError('corrupt', `PARAMS at byte ${this.position} has a wrong record length`, { path: this.path });
    }
    const row = steps.addStep();
    for (let n = 0; n < this.#parts.length; n++) {
      const part = this.#parts[n];
      const at = bytes[first + n].byteOffset + shift + (data - start) - part.from;
      copyColumns(words, at / 4, part, this.#words, row);
    }
    this.position = data + dataBytes(width);
    return true;
  }

  /** Whether a whole array of `count` numbers comes next. `origin` is where the file would start in `view`. */
  #isNext(view: DataView, origin: number, signature: readonly number[], count: number): boolean {
    const fits = this.position + HEADER_BYTES + dataBytes(count) <= this.size;
    return fits && isHeader(view, origin + this.position, signature, count);
  }

  #passCounter(name: string): void {
    this.steps.addCounter(name);
    this.position += COUNTER_BYTES;
  }
}

/** Reads some columns at every whole step, and little else. A step has `width` columns. */
export async function readBinarySteps(
  file: OpenFile,
  width: number,
  columns: readonly number[],
  pool: BufferPool,
): Promise<StoredSteps> {
  const decoder = new StepDecoder(file.path, file.size, width, columns, pool);
  try {
    while (decoder.position < file.size) {
      const { position } = decoder;
      await file.decodeRanges(decoder.nextRanges(), (bytes) => decoder.decode(bytes));
      if (decoder.position === position) decoder.skipArray(await file.read(position, MOST_HEADER_BYTES));
    }
    return decoder.finish(undefined);
  } catch (error) {
    return decoder.finish(asDamage(error));
  }
}

/** Some columns of the last step, without reading the others. Undefined unless the file ends with a whole binary step. */
export async function readLastStep(
  file: OpenFile,
  width: number,
  columns: readonly number[],
): Promise<number[] | undefined> {
  const data = file.size - dataBytes(width);
  if (data < HEADER_BYTES) return undefined;
  const ranges = columns.map((column) => ({ position: data + placeOf(column), length: 4 }));
  const [header, ...values] = await file.readRanges([
    { position: data - HEADER_BYTES, length: HEADER_BYTES },
    ...ranges,
  ]);
  if (!isHeader(new DataView(header.buffer), header.byteOffset, PARAMS, width)) return undefined;
  return values.map((bytes) => bytes.readFloatBE());
}
