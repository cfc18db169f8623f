// One realization's summary, and the vectors that are asked of it.
import { BufferPool } from '../../../base/buffer-pool.js';
import type { Call } from '../../../base/call.js';
import { remember } from '../../../base/remember.js';
import type { Catalog } from '../../../eclipse/summary/catalog.js';
import { behaviourOf } from '../../../eclipse/summary/mnemonics.js';
import type { Steps, StepSource } from '../../../eclipse/summary/step-source.js';
import type { Extent } from '../../../model/extent.js';
import {
  type Behaviour,
  type Floats,
  pickColumn,
  planResampling,
  resampleColumn,
  type Targets,
  type VectorKind,
} from '../../../series/resample.js';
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

/** Where a selection's vectors are in one catalog. `places` and `missing` are indices into the selection. */
export interface Location {
  readonly columns: readonly number[];
  readonly places: readonly number[];
  readonly missing: readonly number[];
  /** The keys that the catalog has more than once. */
  readonly repeated: readonly string[];
}

export function kindOf({ isRate, isTotal }: VectorMeta): VectorKind {
  if (isRate) return 'rate';
  return isTotal ? 'total' : 'linear';
}

/** The vectors of a result. They are looked up once in each catalog, however many realizations share it. */
export class Selection {
  constructor(readonly vectors: readonly Vector[]) {}

  readonly locate = remember((catalog: Catalog): Location => {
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

/** One realization's summary, whether it is in files, in memory or a combination of others. */
export interface Summary extends Extent {
  readonly path: string | undefined;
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
export function toSummary(source: StepSource, unfinished?: string): Summary {
  const { path, catalog, start, end, origin = start, gaps } = source;
  const reason = unfinished ?? source.cut;
  return {
    path,
    catalog,
    source,
    origin,
    start,
    end,
    gaps,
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
    },
  };
}
