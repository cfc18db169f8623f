// One realization's summary, and the vectors that are asked of it.
import { BufferPool } from '../../../base/buffer-pool.js';
import type { Call } from '../../../base/call.js';
import { adviseOn } from '../../../base/command-names.js';
import { formatTime } from '../../../base/dates.js';
import { remember } from '../../../base/remember.js';
import type { Catalog } from '../../../eclipse/summary/catalog.js';
import { behaviourOf } from '../../../eclipse/summary/mnemonics.js';
import type { Steps, StepSource, Warn } from '../../../eclipse/summary/step-source.js';
import type { Extent } from '../../../model/dataset.js';
import {
  type Behaviour,
  type Floats,
  isHeld,
  pickColumn,
  planResampling,
  resampleColumn,
  type Targets,
  type VectorKind,
} from '../../../series/resample.js';
import { countUpTo, slackAt, standsFor, stepAt } from '../../../series/step-dates.js';
import type { VectorMeta } from '../../../table/column.js';
import type { BoundCalculation } from './calculations.js';

export interface Vector {
  readonly key: string;
  readonly meta: VectorMeta;
  readonly behaviour: Behaviour;
}

/** `kind` is the user's choice, which overrides what the keyword says. */
export function toVector(key: string, meta: VectorMeta, kind?: VectorKind): Vector {
  if (!kind) return { key, meta, behaviour: behaviourOf(meta) };
  return { key, meta: { ...meta, isRate: kind === 'rate', isTotal: kind === 'total' }, behaviour: kind };
}

export function kindOf({ isRate, isTotal }: VectorMeta): VectorKind {
  if (isRate) return 'rate';
  return isTotal ? 'total' : 'linear';
}

/** The vectors of a result. They are looked up once in each catalog, however many realizations share it. */
export class Selection {
  constructor(readonly vectors: readonly Vector[]) {}

  /** Where they are in a catalog. `places` and `missing` are indices into `vectors`, and it has the `repeated` keys twice. */
  readonly locate = remember((catalog: Catalog) => {
    const { vectors } = this;
    const found = vectors.map(({ key }) => catalog.columnOf(key));
    const places = [...found.keys()].filter((place) => found[place] >= 0);
    return {
      columns: places.map((place) => found[place]),
      places,
      missing: [...found.keys()].filter((place) => found[place] < 0),
      repeated: places.map((place) => vectors[place].key).filter((key) => catalog.isRepeated(key)),
    };
  });
}

/** The rows to take from a summary. */
export interface Sampling extends Targets {
  /** The summary's own steps at those times, when it is they that are wanted: their times may repeat. */
  readonly steps?: Int32Array | undefined;
}

/** Where samples go: an array for each vector of a selection, and the row to start at. */
export interface Sink {
  readonly arrays: readonly Floats[];
  readonly at: number;
}

/** A sink of its own for `rows` samples of each vector, in one block of memory. */
export function newSink(Values: typeof Float32Array | typeof Float64Array, vectors: number, rows: number): Sink {
  const values = new Values(vectors * rows);
  return { arrays: Array.from({ length: vectors }, (_, n) => values.subarray(n * rows, (n + 1) * rows)), at: 0 };
}

/** One realization's summary, whether it is in files, in memory or a combination of others. */
export interface Summary extends Extent {
  readonly path?: string | undefined;
  readonly catalog: Catalog;
  /** Set if it is these stored steps and nothing else, so that scattered values can be taken from one read. */
  readonly source?: StepSource | undefined;
  /** The calculated vectors in it, or in the summaries that it is made of, and those that it lacks an operand for. */
  readonly calculations?: readonly BoundCalculation[] | undefined;
  /** As in `StepSource`. */
  readonly nonlinear?: readonly string[] | undefined;
  steps(call: Call): Promise<Steps>;
  /** Writes the selected vectors that the catalog has. What it leaves in the arrays of the others is undefined. */
  sample(selection: Selection, sampling: Sampling, sink: Sink, call: Call): Promise<void>;
}

/** The summary that some stored steps stand for. `unfinished` is why the run is known not to have ended well. */
export function toSummary(source: StepSource, unfinished: string | undefined, warn: Warn): Summary {
  const { path, catalog, start, end, origin = start, gaps, reportsOnly, nonlinear } = source;
  const reason = unfinished ?? source.cut;
  const isPartial = reportsOnly || nonlinear !== undefined;
  return {
    ...{ path, catalog, origin, start, end, gaps, reportsOnly, nonlinear },
    source: isPartial ? undefined : source,
    knownFrom: origin < start ? start : undefined,
    firstEnd: end,
    unfinished: reason === undefined ? undefined : { end, reason },
    steps: async (call) => {
      const { times, reports } = await source.read([], call);
      return { times, reports };
    },
    async sample(selection, sampling, { arrays, at }, call) {
      const { times, steps } = sampling;
      const { columns, places } = selection.locate(catalog);
      if (!columns.length || !times.length) return;
      const block = await source.read(columns, call);
      const { values, stepOffsets, columnOffsets } = block;
      const picked = steps?.map((step) => stepOffsets[step]);
      const rows = picked ?? planResampling(block.times, stepOffsets, source, sampling);
      places.forEach((place, n) => {
        if (rows instanceof Int32Array) pickColumn(values, columnOffsets[n], rows, arrays[place], at);
        else resampleColumn(values, columnOffsets[n], selection.vectors[place].behaviour, rows, arrays[place], at);
      });
      call.shared(BufferPool).giveBack(values.buffer);
      if (steps || !isPartial) return;
      const offer = (option: string) => `; ${option} 'report' gives the stored values`;
      const advice = 'timeIndex' in call.rules ? adviseOn('timeIndex', offer) : '';
      const blankUnknown = unknownBlanker(source, block.times, times, warn, advice);
      for (const place of places) blankUnknown(selection.vectors[place], arrays[place].subarray(at));
    },
  };
}

/**
 * For report steps alone, and for calculated vectors that are stored without their operands: returns a function that blanks
 * those of a vector's values at `targets` that the stored `steps` cannot give, and says so.
 */
export function unknownBlanker(
  run: Pick<StepSource, 'origin' | 'start' | 'end' | 'reportsOnly' | 'nonlinear'>,
  steps: Float64Array,
  targets: Float64Array,
  warn: Warn,
  advice = '',
): (vector: Vector, out: Floats) => void {
  const { start, end, origin = start, reportsOnly } = run;
  const isStep = (time: number) => stepAt(steps, time, origin) >= 0;
  if (reportsOnly && targets.some((time) => time > start && time < end && !isStep(time)))
    warn('between-reports', `ERT stores only report steps, so values between them are estimates${advice}`);
  const early = reportsOnly ? countUpTo(targets, start - slackAt(start, start) - 1) : 0;
  if (early)
    warn('before-first-report', `ERT stores nothing before ${formatTime(start)}, so earlier values are missing`);

  const nonlinear = new Set(run.nonlinear);
  const isInRun = (time: number) => time === steps[0] || (time > start && (time < end || standsFor(end, time, origin)));
  return ({ key, behaviour }, out) => {
    out.fill(NaN, 0, early);
    // Such a vector is known at the steps, and if it is made of rates alone, over each of them.
    const isKnown = isHeld(behaviour) ? isInRun : isStep;
    if (!nonlinear.has(key) || targets.every(isKnown)) return;
    for (const [row, time] of targets.entries()) if (!isKnown(time)) out[row] = NaN;
    const where = isHeld(behaviour) ? 'outside the run' : 'except at its stored dates';
    warn('stored-summary', `${key} is stored without what it is made of, so it is missing ${where}; calculate it anew`);
  };
}
