// The steps of one data file as they are found, whether it is binary or formatted.
import type { BufferPool } from '../../base/buffer-pool.js';
import { DataError } from '../../base/errors.js';
import { type ArrayHeader, truncated } from '../arrays/headers.js';
import { byStep, type StepValues } from './step-source.js';

/** Some columns at the whole steps of a file, before they have times. `damage` says why they stop early. */
export interface StoredSteps extends Omit<StepValues, 'times'> {
  readonly damage: DataError | undefined;
}

export class StepList {
  readonly values: Float32Array;
  /** 1 for the last step of each report. */
  readonly #reports: Uint8Array;
  #steps = 0;
  /** A SEQHDR or MINISTEP that no PARAMS has followed yet. */
  #pending: string | undefined;

  /** Makes room for `most` steps of `columns` values. */
  constructor(
    private readonly path: string,
    most: number,
    private readonly columns: number,
    pool: BufferPool,
  ) {
    this.values = new Float32Array(pool.take(4 * most * columns), 0, most * columns);
    this.#reports = new Uint8Array(most);
  }

  /** Notes a SEQHDR or a MINISTEP. */
  addCounter(name: string): void {
    if (name === 'MINISTEP') this.#continueReport();
    this.#pending = name;
  }

  /** Notes a PARAMS, and returns where the caller must put its columns in `values`. */
  addStep(): number {
    this.#continueReport();
    this.#pending = undefined;
    this.#reports[this.#steps] = 1;
    return this.columns * this.#steps++;
  }

  finish(damage: DataError | undefined): StoredSteps {
    if (this.#pending) damage ??= truncated(this.path, `it ends after a ${this.#pending} that has no PARAMS`);
    return {
      ...byStep(this.values.subarray(0, this.#steps * this.columns), this.#steps, this.columns),
      reports: this.#reports.subarray(0, this.#steps),
      damage,
    };
  }

  /** Each step counts as a report step until another follows it with no SEQHDR between. */
  #continueReport(): void {
    if (!this.#pending && this.#steps) this.#reports[this.#steps - 1] = 0;
  }
}

export function unexpectedArray(path: string, header: ArrayHeader, width: number): DataError {
  const found = `${header.name} at byte ${header.offset} has ${header.count} ${header.type} values`;
  return new DataError(
    'corrupt',
    `${found}, but the header file lists ${width} vectors; they may be from different runs`,
    { path },
  );
}
