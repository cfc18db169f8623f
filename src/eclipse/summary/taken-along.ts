// Raw steps, and the joins of a restart chain, need a pass over a file to find the steps' times. That costs as much as the
// pass for a few vectors, so it takes those along.
import { strided } from '../../base/strided.js';
import type { Pausable } from '../../io/tables/steps.js';
import { copySteps } from './blocks.js';
import type { Catalog } from './catalog.js';
import type { StepValues } from './step-source.js';

/** The bytes of values that one call may keep. The runs that come after that are read twice. */
const ROOM = 32 * 2 ** 20;
/** The most that a pass may hold of a file for the sake of those values, since many files are read at once. */
const MOST_HELD = 4 * 2 ** 20;
const MOST_COLUMNS = 1000;

/** The vectors that a call is about to read. */
export class ExpectedVectors {
  #patterns: readonly string[] = [];
  #columns = new WeakMap<Catalog, readonly number[]>();
  #room = ROOM;

  /** Replaces the keys and wildcards that were expected before. */
  expect(patterns: readonly string[]): void {
    this.#patterns = patterns;
    this.#columns = new WeakMap();
  }

  /** Their columns in a catalog, or none if they are too many to take along. */
  *columnsIn(catalog: Catalog): Pausable<readonly number[]> {
    const known = this.#columns.get(catalog);
    if (known) return known;
    const patterns = this.#patterns.length > MOST_COLUMNS ? [] : this.#patterns;
    yield* catalog.prepare(patterns);
    const keys = patterns.flatMap((pattern) => catalog.match(pattern));
    const columns = keys.length > MOST_COLUMNS ? [] : [...new Set(keys.map((key) => catalog.columnOf(key)))];
    this.#columns.set(catalog, columns);
    return columns;
  }

  /** Whether a pass may hold `held` bytes of a file and keep `kept` of them. If so, their room is taken. */
  reserve(held: number, kept: number): boolean {
    if (held > MOST_HELD || kept > this.#room) return false;
    this.#room -= kept;
    return true;
  }
}

/** All the steps of a run's files, with the columns that were taken along. They lie in no workspace. */
export class KeptSteps {
  readonly #steps: Omit<StepValues, 'columnOffsets'>;
  readonly #places: ReadonlyMap<number, number>;

  /** `block` holds the catalog's `columns`, which may be none. */
  constructor(block: StepValues, columns: readonly number[]) {
    const { times, reports } = block;
    const values = new Float32Array(times.length * columns.length);
    copySteps(block, values, columns.length);
    this.#steps = { times, reports, values, stepOffsets: strided(times.length, columns.length) };
    this.#places = new Map(columns.map((column, place) => [column, place]));
  }

  has(columns: readonly number[]): boolean {
    return columns.every((column) => this.#places.has(column));
  }

  /** Some columns at every step, unless it lacks any of them. */
  read(columns: readonly number[]): StepValues | undefined {
    const places = columns.flatMap((column) => this.#places.get(column) ?? []);
    return places.length === columns.length ? { ...this.#steps, columnOffsets: Int32Array.from(places) } : undefined;
  }
}
