import { type Call, expectShares, type Subject } from '../../base/call.js';
import { checkLimit, limits } from '../../base/limits.js';
import { workAhead } from '../../base/side-by-side.js';
import { NodeReader } from '../../io/irap/values.js';
import type { Floats } from '../../series/resample.js';
import { type Measure, parseStatistic } from '../../series/statistics.js';
import { type Accumulator, bytesPerCell, createAccumulator } from '../grid/accumulators.js';
import type { SurfaceRun } from './open.js';
import type { SurfaceOptions } from './surface.js';

/** Statistics of every node. */
export interface NodeStatistics {
  /** How many realizations each node is aggregated over. */
  readonly counts: Int32Array;
  /** An array for each statistic. */
  readonly values: readonly Float64Array[];
}

/** One realization's map. */
export interface NodeSource {
  readonly subject: Subject;
  /** Whether float32 holds its values exactly. */
  readonly isFloat32: boolean;
  /** Fills `into` with the values of the nodes from `first`, which is 0 or where the last call ended. */
  fill(into: Floats, first: number, call: Call): Promise<void>;
}

/** Maps that are read at once. */
const CONCURRENCY = 4;
/** The most nodes in a slab, by default. */
const MOST_NODES = 250_000;

/** A realization's surface files as its map. */
export function toNodeSource({ subject, files }: SurfaceRun, gapsAreZero: boolean): NodeSource {
  const isPlain = files.length === 1 && files[0].factor === 1;
  let readers: NodeReader[] = [];
  const fillFrom = (n: number, into: Floats, call: Call) =>
    files[n].input.open(call, (file) => readers[n].fill(into, file));
  const fill = async (into: Floats, first: number, call: Call) => {
    if (first === 0) readers = files.map(({ path, start }) => new NodeReader(path, start));
    if (isPlain && !gapsAreZero) return fillFrom(0, into, call);
    const own = new Float64Array(into.length);
    into.fill(0);
    for (const [n, { factor }] of files.entries()) {
      await fillFrom(n, own, call);
      for (let node = 0; node < own.length; node++) into[node] += factor * (gapsAreZero ? own[node] || 0 : own[node]);
    }
  };
  return { subject, isFloat32: isPlain && files[0].start.form === 'binary', fill };
}

/** What the slabs of one aggregation share. */
interface Slabs {
  readonly size: number;
  readonly accumulator: Accumulator;
  /** One for each map that is being read. */
  readonly buffers: readonly Floats[];
}

function planSlabs(sources: readonly NodeSource[], most: number, measures: readonly Measure[]): Slabs {
  const isFloat32 = sources.every((source) => source.isFloat32);
  const plan = { measures, realizations: sources.length, isFloat32 };
  const size = Math.max(1, Math.min(most, Math.floor(limits.slabBytes / (bytesPerCell(plan) + 12 * CONCURRENCY))));
  const buffers = Array.from({ length: CONCURRENCY }, () =>
    isFloat32 ? new Float32Array(size) : new Float64Array(size),
  );
  return { size, accumulator: createAccumulator(plan, size), buffers };
}

/** Adds `count` nodes from `first` of each map to the accumulator, and yields the sources that could give them. */
async function* addSlab(
  sources: readonly NodeSource[],
  first: number,
  count: number,
  { accumulator, buffers }: Slabs,
  call: Call,
): AsyncGenerator<NodeSource> {
  const added = new Int32Array(count);
  accumulator.clear(added);
  const read = (source: NodeSource, own: Call, n: number) =>
    own.attempt(source.subject, async () => {
      const values = buffers[n % CONCURRENCY].subarray(0, count);
      await source.fill(values, first, own);
      return { source, values };
    });
  for await (const slab of workAhead(sources, call, read, CONCURRENCY)) {
    if (!slab) continue;
    added.fill(added[0] + 1);
    accumulator.addEvery(slab.values);
    yield slab.source;
  }
}

/**
 * Statistics of maps that have one geometry, a slab of nodes at a time, or undefined if none can be read. A
 * realization counts wholly or not at all: if one fails after its first slab, the work starts again without it.
 */
export async function aggregateNodes(
  all: readonly NodeSource[],
  { count: nodes, mostInSlab = MOST_NODES }: { count: number; mostInSlab?: number },
  asked: readonly Measure[],
  gaps: SurfaceOptions['gaps'],
  call: Call,
): Promise<NodeStatistics | undefined> {
  const measures = [parseStatistic('count'), ...asked];
  checkLimit('resultBytes', 8 * nodes * measures.length, `The size in bytes of the result of ${call.name}`);
  const slabs = planSlabs(all, Math.min(nodes, mostInSlab), measures);
  const results = measures.map(() => new Float64Array(nodes));
  const onShare = expectShares(call, all.length);
  let sources = all;
  for (let from = 0; from < nodes;) {
    const count = Math.min(slabs.size, nodes - from);
    const good: NodeSource[] = [];
    for await (const source of addSlab(sources, from, count, slabs, call)) {
      good.push(source);
      onShare((from + (count * good.length) / sources.length) / nodes);
    }
    if (!good.length) return undefined;
    if (good.length < sources.length && from > 0) from = 0;
    else {
      slabs.accumulator.finish(results.map((result) => result.subarray(from, from + count)));
      from += count;
    }
    sources = good;
  }
  onShare(1);
  const [counts, ...values] = results;
  if (gaps === 'spread') blankIncomplete(values, asked, counts, sources.length);
  return { counts: new Int32Array(counts), values };
}

function blankIncomplete(
  values: Float64Array[],
  measures: readonly Measure[],
  counts: Float64Array,
  all: number,
): void {
  for (const array of values.filter((_, n) => measures[n].kind !== 'count')) {
    for (let node = 0; node < counts.length; node++) {
      if (counts[node] < all) array[node] = NaN;
    }
  }
}
