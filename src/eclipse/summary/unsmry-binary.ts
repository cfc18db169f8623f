import { DataError } from '../../base/errors.js';
import type { ByteSource } from '../../io/byte-source.js';
import { HEADER_LENGTH, HEADER_SLOT, readBinaryHeader } from '../arrays/binary.js';

/** The steps that a walk has found, in the first `used` words of its buffer. `damage` says why they stop early. */
export interface Walk {
  readonly used: number;
  readonly stepOffsets: Int32Array;
  readonly reports: Uint8Array;
  readonly damage: DataError | undefined;
}

// Every record in a summary file is a whole number of 4-byte words, and positions here are in words.
const HEADER = 6;
/** A SEQHDR or a MINISTEP: a header and a record of one integer. */
export const COUNTER = HEADER + 3;
/** The most that precedes a step's data. */
export const LEAD = 2 * COUNTER + HEADER;
/** Values in a record. */
const RECORD = 1000;
/** Two ranges closer than this are read as one: disks and caches deal in pages anyway. */
export const GAP = 1024;

const word = (text: string) => Buffer.from(text, 'latin1').readInt32BE();
const [PARA, MS, REAL, MINI, STEP, SEQH, DR, INTE] = [
  'PARA',
  'MS  ',
  'REAL',
  'MINI',
  'STEP',
  'SEQH',
  'DR  ',
  'INTE',
].map(word);

/** From the start of a step's data to a column, past the record markers. */
const placeOf = (column: number) => 1 + column + 2 * Math.floor(column / RECORD);
export const dataWords = (width: number) => width + 2 * Math.ceil(width / RECORD);

/** At least the number of steps in a file. */
export function mostBinarySteps(size: number, width: number): number {
  return Math.floor(size / 4 / (HEADER + dataWords(width)));
}

const { LENGTH, NAME, COUNT, TYPE, END_LENGTH } = HEADER_SLOT;

/** Whether an array's header stands at word `at`. `first` and `second` are the two words of its name. */
function isHeader(view: DataView, at: number, first: number, second: number, count: number, type: number): boolean {
  const byte = 4 * at;
  return (
    view.getInt32(byte + NAME) === first &&
    view.getInt32(byte + NAME + 4) === second &&
    view.getInt32(byte + COUNT) === count &&
    view.getInt32(byte + TYPE) === type &&
    view.getInt32(byte + LENGTH) === HEADER_LENGTH &&
    view.getInt32(byte + END_LENGTH) === HEADER_LENGTH
  );
}

/** Which words of each step's data to read for some columns, and where they go. The first range starts with the data. */
export interface StepRanges {
  readonly ranges: { from: number; length: number; to: number }[];
  readonly words: number;
}

export interface StepReads extends StepRanges {
  readonly columns: readonly number[];
  /** Where the columns are in what is read, and in a step's whole data. */
  readonly offsets: Int32Array;
  readonly places: Int32Array;
}

export function planStepReads(columns: readonly number[]): StepReads {
  const places = Int32Array.from(columns, placeOf);
  const ranges = [{ from: 0, length: 1, to: 0 }];
  for (const place of places.toSorted()) {
    const last = ranges[ranges.length - 1];
    if (place < last.from + last.length + GAP) last.length = place + 1 - last.from;
    else ranges.push({ from: place, length: 1, to: last.to + last.length });
  }
  const offsets = places.map((place) => {
    const range = ranges.findLast(({ from }) => from <= place) ?? ranges[0];
    return range.to + place - range.from;
  });
  return { columns, ranges, words: ranges.reduce((sum, { length }) => sum + length, 0), offsets, places };
}

/** The words from one step to the next: it has a MINISTEP, and may have a SEQHDR. */
export const leastStride = (width: number) => COUNTER + HEADER + dataWords(width);

/** Walks a file's records. With a `layout` it reads just that of each step; without, the whole file is in the buffer. */
export class Walker {
  readonly stepOffsets: Int32Array;
  readonly reports: Uint8Array;
  steps = 0;
  /** The words of the buffer in use. */
  used = 0;
  /** A SEQHDR or MINISTEP that no PARAMS has followed yet. */
  #pending: string | undefined;
  #position = 0;
  #damage: DataError | undefined;
  readonly #view: DataView;
  readonly #bytes: Uint8Array;

  constructor(
    readonly source: ByteSource,
    readonly width: number,
    buffer: ArrayBufferLike,
    readonly layout: StepRanges | undefined,
  ) {
    this.#view = new DataView(buffer);
    this.#bytes = new Uint8Array(buffer);
    this.stepOffsets = new Int32Array(mostBinarySteps(source.size, width));
    this.reports = new Uint8Array(this.stepOffsets.length);
  }

  /** The word at which the next step starts. */
  get position(): number {
    return this.#position;
  }

  get done(): boolean {
    return this.#damage !== undefined || 4 * this.#position >= this.source.size;
  }

  /** Takes one step, or whatever else comes next. Damage ends the walk. */
  advance(): void {
    try {
      this.#takeNext();
    } catch (error) {
      if (!(error instanceof DataError) || error.code === 'changed') throw error;
      this.#damage = error;
    }
  }

  finish(): Walk {
    if (this.#pending) this.#damage ??= endsInsideStep(this.source.name, this.#pending);
    const { used, stepOffsets, reports, steps } = this;
    return {
      used,
      stepOffsets: stepOffsets.subarray(0, steps),
      reports: reports.subarray(0, steps),
      damage: this.#damage,
    };
  }

  #takeNext(): void {
    const { source, layout, width } = this;
    const view = this.#view;
    const start = this.#position;
    const left = Math.floor(source.size / 4) - start;
    const base = layout ? this.used : start;
    if (layout) source.read(this.#bytes, 4 * base, 4 * Math.min(left, LEAD + layout.ranges[0].length), 4 * start);
    let at = 0;
    if (at + COUNTER <= left && isHeader(view, base + at, SEQH, DR, 1, INTE)) {
      this.#counter('SEQHDR');
      at += COUNTER;
    }
    if (at + COUNTER <= left && isHeader(view, base + at, MINI, STEP, 1, INTE)) {
      this.#counter('MINISTEP');
      at += COUNTER;
    }
    if (at + HEADER + dataWords(width) <= left && isHeader(view, base + at, PARA, MS, width, REAL)) {
      this.#step(base + at + HEADER, start + at + HEADER);
    } else if (at > 0) this.#position += at;
    else this.#skipArray();
  }

  #counter(name: string): void {
    // Each step counts as a report step until another follows it with no SEQHDR between.
    if (name === 'MINISTEP' && !this.#pending && this.steps) this.reports[this.steps - 1] = 0;
    this.#pending = name;
  }

  #step(offset: number, position: number): void {
    const { layout, width } = this;
    const checked = layout ? 1 : width;
    for (let first = 0; first < checked; first += RECORD) {
      if (this.#view.getInt32(4 * (offset + placeOf(first) - 1)) !== 4 * Math.min(RECORD, width - first)) {
        throw new DataError('corrupt', `PARAMS at byte ${4 * (position - HEADER)} has a wrong record length`, {
          path: this.source.name,
        });
      }
    }
    for (let n = 1; layout && n < layout.ranges.length; n++) {
      const { from, length, to } = layout.ranges[n];
      this.source.read(this.#bytes, 4 * (offset + to), 4 * length, 4 * (position + from));
    }
    if (!this.#pending && this.steps) this.reports[this.steps - 1] = 0;
    this.#pending = undefined;
    this.reports[this.steps] = 1;
    this.stepOffsets[this.steps++] = offset;
    this.#position = position + dataWords(width);
    this.used = layout ? offset + layout.words : this.#position;
  }

  #skipArray(): void {
    const header = readBinaryHeader(this.source, 4 * this.#position);
    if (header.name === 'PARAMS' || header.end % 4) throw unexpectedArray(this.source.name, header, this.width);
    if (header.name === 'SEQHDR' || header.name === 'MINISTEP') this.#counter(header.name);
    this.#position = header.end / 4;
  }
}

export function endsInsideStep(path: string, after: string): DataError {
  return new DataError('truncated', `it ends after a ${after} that has no PARAMS; the run was probably killed`, {
    path,
  });
}

export function unexpectedArray(
  path: string,
  header: { name: string; type: string; count: number; offset: number },
  width: number,
): DataError {
  const found = `${header.name} at byte ${header.offset} has ${header.count} ${header.type} values`;
  return new DataError(
    'corrupt',
    `${found}, but the header file lists ${width} vectors; they may be from different runs`,
    { path },
  );
}

/** Some columns of the last step, without reading the others. Undefined unless the file ends with a whole step. */
export function peekLastStep(source: ByteSource, width: number, columns: readonly number[]): number[] | undefined {
  const position = source.size - 4 * (HEADER + dataWords(width));
  if (position < 0) return undefined;
  const bytes = new Uint8Array(4 * HEADER);
  const view = new DataView(bytes.buffer);
  source.read(bytes, 0, bytes.length, position);
  if (!isHeader(view, 0, PARA, MS, width, REAL)) return undefined;
  return columns.map((column) => {
    source.read(bytes, 0, 4, position + 4 * (HEADER + placeOf(column)));
    return view.getFloat32(0);
  });
}
