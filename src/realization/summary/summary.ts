import { DataError } from '../../base/errors.js';
import type { Catalog } from '../../eclipse/summary/catalog.js';
import type { Steps, StepSource, Workspace } from '../../eclipse/summary/step-source.js';
import { type Floats, pickTile, planResampling, resampleTile, type VectorKind } from '../../series/resample.js';
import type { Span } from '../../series/time-index.js';
import type { Selection } from './selection.js';

/** The rows to take from a summary. */
export interface Sampling {
  /** Ascending. */
  readonly times: Float64Array;
  /** The summary's own steps at those times, when it is they that are wanted: their times may repeat. */
  readonly steps?: Int32Array | undefined;
}

/** Where samples go: an array for each vector of a selection, and the row to start at. */
export interface Sink {
  readonly arrays: readonly Floats[];
  readonly at: number;
}

/** How far a run got. */
export interface Extent extends Span {
  /** For a combination, the end of the operand that ends first. Otherwise `end`. */
  readonly firstEnd: number;
  /** Set if nothing can be said of the run before some time: the first step of a restart whose history is not read. */
  readonly knownFrom?: number | undefined;
  /** Set if nothing can be said of the run after some time. */
  readonly unfinished?: { readonly end: number; readonly reason: string } | undefined;
  /** Set if only its report steps are known, and `start` is the first of them. */
  readonly reportsOnly?: boolean | undefined;
}

/** One realization's summary, whether it is in files, in memory or a combination of others. */
export interface Summary extends Extent {
  readonly path: string | undefined;
  readonly catalog: Catalog;
  /** Set if it is these stored steps and nothing else, so that scattered values can be taken from one read. */
  readonly source?: StepSource | undefined;
  steps(workspace: Workspace): Promise<Steps>;
  /** Writes the selected vectors that the catalog has. What it leaves in the arrays of the others is undefined. */
  sample(selection: Selection, sampling: Sampling, sink: Sink, workspace: Workspace): Promise<void>;
}

/** The most that is resampled at a time, so that it stays in the processor's cache. */
const TILE_COLUMNS = 256;
const TILE_VALUES = 2 ** 17;

/** The summary that some stored steps stand for. `unfinished` is why the run is known not to have ended well. */
export function toSummary(source: StepSource, unfinished?: string): Summary {
  const { path, catalog, start, end, origin = start } = source;
  const reason = unfinished ?? source.cut;
  return {
    path,
    catalog,
    source,
    origin,
    start,
    end,
    knownFrom: origin < start ? start : undefined,
    firstEnd: end,
    unfinished: reason === undefined ? undefined : { end, reason },
    steps: async (workspace) => {
      const { times, reports } = await source.read([], workspace);
      return { times, reports };
    },
    async sample(selection, { times, steps }, { arrays, at }, workspace) {
      const { columns, places, kinds } = selection.locate(catalog);
      if (!columns.length || !times.length) return;
      const block = await source.read(columns, workspace);
      const { values, stepOffsets, columnOffsets } = block;
      if (steps?.some((step, row) => block.times[step] !== times[row])) {
        throw new DataError('changed', 'the file was rewritten while it was being read', { path });
      }
      const picked = steps?.map((step) => stepOffsets[step]);
      const plan = picked ? undefined : planResampling(block.times, stepOffsets, start, times, origin);
      const rows = times.length;
      const width = Math.min(columns.length, TILE_COLUMNS, Math.ceil(TILE_VALUES / rows));
      const buffer = workspace.take(8 * width * rows, 'tile');
      const tile = arrays[0] instanceof Float32Array ? new Float32Array(buffer) : new Float64Array(buffer);
      const results = Array.from({ length: width }, (_, n) => tile.subarray(n * rows, (n + 1) * rows));
      const offsets = new Int32Array(width);
      for (const [kind, members] of Object.entries(kinds) as [VectorKind, number[]][]) {
        for (let first = 0; first < members.length; first += width) {
          const count = Math.min(width, members.length - first);
          for (let n = 0; n < count; n++) offsets[n] = columnOffsets[members[first + n]];
          if (picked) pickTile(values, offsets.subarray(0, count), picked, tile);
          if (plan) resampleTile(values, offsets.subarray(0, count), kind, plan, tile);
          for (let n = 0; n < count; n++) arrays[places[members[first + n]]].set(results[n], at);
          await workspace.pace();
        }
      }
    },
  };
}
