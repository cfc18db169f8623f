// Statistics of each node of a map over the realizations, whether the maps are read from files or made from grids.
import { type Call, expectShares, type Subject } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import type { IrapHeader, SurfaceGeometry } from '../../io/irap/header.js';
import type { ResultsState } from '../../model/state.js';
import type { Floats } from '../../series/resample.js';
import { type Convention, type Measure, parseStatistic } from '../../series/statistics.js';
import type { Quantity } from '../grid/accumulators.js';
import { aggregate, type Slab, type SlabBuffers } from '../grid/aggregate.js';
import type { SurfaceOptions } from './surface.js';

/** One ensemble's statistics of every node. */
export interface NodeStatistics {
  /** How many realizations each node is aggregated over. */
  readonly counts: Int32Array;
  /** An array for each statistic. */
  readonly values: readonly Float64Array[];
}

/** What a `Surface` holds. */
export interface SurfaceData {
  /** The file, relative to the runpaths, or what a grid's map is of. */
  readonly key: string;
  readonly title: string;
  readonly unit?: string | undefined;
  readonly header: IrapHeader;
  readonly measures: readonly Measure[];
  readonly convention?: Convention | undefined;
  readonly ensembles: readonly (NodeStatistics & { readonly ensemble: string | undefined })[];
  /** Whether `agg` was a list, so that the columns are named by statistic. */
  readonly namesStatistics: boolean;
  readonly byEnsemble: boolean;
  readonly byRealization: boolean;
}

export function layoutOf({ byEnsemble, byRealization }: ResultsState, { agg, convention }: SurfaceOptions) {
  return { byEnsemble, byRealization, convention, namesStatistics: Array.isArray(agg) };
}

/** One realization's map. */
export interface NodeSource extends Subject {
  /** Fills `into` with the values of the nodes from `first`, which is 0 or where the last call ended. */
  fill(into: Floats, first: number, buffers: SlabBuffers, call: Call): Promise<void>;
}

/** Statistics of maps that have one geometry, or undefined if none can be read. */
export async function aggregateNodes(
  maps: readonly NodeSource[],
  { nx, ny }: SurfaceGeometry,
  { measures, isFloat32, mostInSlab, gaps }: Quantity & { mostInSlab?: number; gaps?: SurfaceOptions['gaps'] },
  call: Call,
): Promise<NodeStatistics | undefined> {
  checkLimit('resultBytes', 8 * nx * ny * (1 + measures.length), `The size in bytes of the result of ${call.name}`);
  const toSource = (map: NodeSource) => ({
    ...map,
    async read(slab: Slab, buffers: SlabBuffers, own: Call) {
      const values = new (isFloat32 ? Float32Array : Float64Array)(buffers.get('nodes', slab), 0, slab.to - slab.from);
      await map.fill(values, slab.from, buffers, own);
      return values;
    },
  });
  const quantities = [{ measures: [parseStatistic('count'), ...measures], isFloat32 }];
  const job = { cells: nx * ny, quantities, readBytes: 12, mostInSlab, onShare: expectShares(call, maps.length) };
  const { sources, results } = await aggregate(maps.map(toSource), job, call);
  if (!sources.length) return undefined;
  const [[counts, ...values]] = results;
  for (const array of values.filter((_, n) => gaps === 'spread' && measures[n].kind !== 'count')) {
    for (let node = 0; node < counts.length; node++) if (counts[node] < sources.length) array[node] = NaN;
  }
  return { counts: new Int32Array(counts), values };
}
