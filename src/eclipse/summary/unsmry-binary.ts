import { DataError } from '../../base/errors.js';
import type { ByteSource } from '../../io/byte-source.js';
import type { DiskFile } from '../../io/disk/disk-file.js';
import type { ByteRange } from '../../io/disk/ranges.js';
import { readBinaryHeader } from '../arrays/binary.js';
import type { StepValues, Workspace } from './step-source.js';

/** The steps of one data file, before they have times. `damage` says why they stop early. */
export interface Scan extends Omit<StepValues, 'times'> {
  readonly reports: Uint8Array;
  readonly damage: DataError | undefined;
}

// Every record in a summary file is a whole number of 4-byte words, and positions here are in words.
const HEADER = 6;
/** A SEQHDR or a MINISTEP: a header and a record of one integer. */
const COUNTER = HEADER + 3;
/** The most that precedes a step's data. */
const LEAD = 2 * COUNTER + HEADER;
/** Values in a record. */
const RECORD = 1000;
/** Two ranges closer than this are read as one: disks and caches deal in pages anyway. */
const GAP = 1024;
/** The largest file that is read in one piece. */
const WHOLE_BYTES = 2 ** 25;
/** The most steps and words that are fetched together from a slow disk. Each step adds to the doubt of where the next is. */
const FETCHED_STEPS = 64;
const FETCHED_WORDS = 2 ** 20;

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
const dataWords = (width: number) => width + 2 * Math.ceil(width / RECORD);

/** At least the number of steps in a file. */
function mostBinarySteps(size: number, width: number): number {
  return Math.floor(size / 4 / (HEADER + dataWords(width)));
}

function isHeader(view: DataView, at: number, first: number, second: number, count: number, type: number): boolean {
  const byte = 4 * at;
  return (
    view.getInt32(byte + 4) === first &&
    view.getInt32(byte + 8) === second &&
    view.getInt32(byte + 12) === count &&
    view.getInt32(byte + 16) === type &&
    view.getInt32(byte) === 16 &&
    view.getInt32(byte + 20) === 16
  );
}

/** Which words of each step's data to read for some columns, and where they go. The first range starts with the data. */
export interface StepReads {
  readonly columns: readonly number[];
  readonly ranges: { from: number; length: number; to: number }[];
  readonly words: number;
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

function isReadWhole(size: number, width: number, { words }: StepReads): boolean {
  const isDense = dataWords(width) < GAP / 2 || words > dataWords(width) / 2;
  return isDense && size <= WHOLE_BYTES;
}

/** The memory that `scanBinarySteps` takes for a file of some size. */
export function bytesToScan(size: number, width: number, reads: StepReads): number {
  return isReadWhole(size, width, reads) ? size : 4 * (mostBinarySteps(size, width) + 1) * (LEAD + reads.words);
}

/** The words from one step to the next: it has a MINISTEP, and may have a SEQHDR. */
const leastStride = (width: number) => COUNTER + HEADER + dataWords(width);

/** The bytes that some steps from `position` on may need, wherever among them the reports begin. */
function rangesAhead(position: number, steps: number, width: number, { ranges }: StepReads): ByteRange[] {
  const ahead: ByteRange[] = [];
  for (let step = 0; step < steps; step++) {
    const earliest = position + step * leastStride(width);
    const doubt = step * COUNTER + LEAD;
    for (const { from, length } of ranges)
      ahead.push({ position: 4 * (earliest + from), length: 4 * (doubt + length) });
  }
  return ahead;
}

/** Walks a file's records. With a `layout` it reads just that of each step; without, the whole file is in the buffer. */
class Walker {
  readonly stepOffsets: Int32Array;
  readonly reports: Uint8Array;
  steps = 0;
  /** The words of the buffer in use. */
  used = 0;
  /** A SEQHDR or MINISTEP that no PARAMS has followed yet. */
  #pending: string | undefined;
  #position = 0;
  readonly #view: DataView;
  readonly #bytes: Uint8Array;

  constructor(
    readonly source: ByteSource,
    readonly width: number,
    buffer: ArrayBufferLike,
    readonly layout: StepReads | undefined,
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
    return 4 * this.#position >= this.source.size;
  }

  /** Takes one step, or whatever else comes next. */
  advance(): void {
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

  /** Closes the last report step, or throws if the file ends inside a step. */
  finish(): void {
    if (this.#pending) throw endsInsideStep(this.source.name, this.#pending);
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

/** Fetches the next steps together, and takes them for as long as they are where they were expected. */
async function walkFetched(walker: Walker, file: DiskFile, reads: StepReads): Promise<void> {
  const { position, width } = walker;
  const steps = Math.min(FETCHED_STEPS, Math.ceil(FETCHED_WORDS / reads.words));
  file.release();
  await file.fetch(rangesAhead(position, steps, width, reads));
  for (let step = 0; step < steps && !walker.done; step++) {
    const late = walker.position - (position + step * leastStride(width));
    if (late < 0 || late > step * COUNTER) return;
    walker.advance();
  }
}

/** Takes the steps that are at hand, in the buffer or in the system's cache, for a short while. */
function walkAtHand(walker: Walker, file: DiskFile): void {
  const { layout } = walker;
  const steps = layout ? Math.min(1024, Math.ceil(FETCHED_WORDS / layout.words)) : 1024;
  for (let step = 0; step < steps && !walker.done && !(layout && file.isSlow); step++) walker.advance();
}

/** Turns words into the machine's byte order. */
async function swapWords(buffer: ArrayBufferLike, words: number, workspace: Workspace): Promise<void> {
  for (let first = 0; first < words; first += FETCHED_WORDS) {
    Buffer.from(buffer, 4 * first, 4 * Math.min(FETCHED_WORDS, words - first)).swap32();
    await workspace.pace();
  }
}

/** Reads some columns at every whole step of a binary UNSMRY or Snnnn file, and little else unless they are most of it. */
export async function scanBinarySteps(
  file: DiskFile,
  width: number,
  reads: StepReads,
  workspace: Workspace,
): Promise<Scan> {
  const layout = isReadWhole(file.size, width, reads) ? undefined : reads;
  const buffer = workspace.take(bytesToScan(file.size, width, reads));
  if (!layout) await file.load(new Uint8Array(buffer, 0, file.size), 0);
  const walker = new Walker(file, width, buffer, layout);
  let damage: DataError | undefined;
  try {
    while (!walker.done) {
      await workspace.pace();
      if (layout && file.isSlow) await walkFetched(walker, file, layout);
      else walkAtHand(walker, file);
    }
    walker.finish();
  } catch (error) {
    if (!(error instanceof DataError) || error.code === 'changed') throw error;
    damage = error;
  }
  await swapWords(buffer, walker.used, workspace);
  return {
    values: new Float32Array(buffer, 0, walker.used),
    stepOffsets: walker.stepOffsets.subarray(0, walker.steps),
    columnOffsets: layout ? reads.offsets : reads.places,
    reports: walker.reports.subarray(0, walker.steps),
    damage,
  };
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
