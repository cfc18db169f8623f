import { DataError } from '../../../base/errors.js';
import type { Catalog } from '../../../eclipse/summary/catalog.js';
import type { Steps, StepSource, Workspace } from '../../../eclipse/summary/step-source.js';
import { type Floats, planResampling, type Targets } from '../../../series/resample.js';
import type { Extent } from '../../../model/extent.js';
import { resampleInto } from './resample-into.js';
import type { BoundCalculation } from './calculations.js';
import type { Selection } from './selection.js';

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
  readonly costOf?: StepSource['costOf'];
  /** The calculated vectors in it, or in the summaries that it is made of, and those that it lacks an operand for. */
  readonly calculations?: readonly BoundCalculation[] | undefined;
  steps(workspace: Workspace): Promise<Steps>;
  /** Writes the selected vectors that the catalog has. What it leaves in the arrays of the others is undefined. */
  sample(selection: Selection, sampling: Sampling, sink: Sink, workspace: Workspace): Promise<void>;
}

// These loops run for every vector of every run. V8 compiles the function around such a loop, so each has a small one.

function pickOffsets(columnOffsets: Int32Array, members: readonly number[]): Int32Array {
  const offsets = new Int32Array(members.length);
  for (let n = 0; n < members.length; n++) offsets[n] = columnOffsets[members[n]];
  return offsets;
}

function pickArrays(arrays: readonly Floats[], places: readonly number[], members: readonly number[]): Floats[] {
  const picked: Floats[] = [];
  for (let n = 0; n < members.length; n++) picked.push(arrays[places[members[n]]]);
  return picked;
}

/** The summary that some stored steps stand for. `unfinished` is why the run is known not to have ended well. */
export function toSummary(source: StepSource, unfinished?: string): Summary {
  const { path, catalog, start, end, origin = start, gaps } = source;
  const reason = unfinished ?? source.cut;
  return {
    path,
    catalog,
    source,
    costOf: source.costOf,
    origin,
    start,
    end,
    gaps,
    knownFrom: origin < start ? start : undefined,
    firstEnd: end,
    unfinished: reason === undefined ? undefined : { end, reason },
    steps: async (workspace) => {
      const { times, reports } = await source.read([], workspace);
      return { times, reports };
    },
    async sample(selection, sampling, { arrays, at }, workspace) {
      const { times, steps } = sampling;
      const { columns, places, kinds } = selection.locate(catalog);
      if (!columns.length || !times.length) return;
      const block = await source.read(columns, workspace);
      const { values, stepOffsets, columnOffsets } = block;
      if (steps?.some((step, row) => block.times[step] !== times[row])) {
        throw new DataError('changed', 'the file was rewritten while it was being read', { path });
      }
      const picked = steps?.map((step) => stepOffsets[step]);
      const rows = picked ?? planResampling(block.times, stepOffsets, source, sampling);
      for (const [kind, members] of kinds) {
        const order = { values, kind, rows, columns: pickOffsets(columnOffsets, members) };
        await resampleInto(order, pickArrays(arrays, places, members), at, workspace);
      }
    },
  };
}
