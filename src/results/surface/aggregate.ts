import type { Call } from '../../base/call.js';
import { checkLimit, limits } from '../../base/limits.js';
import { workAhead } from '../../base/side-by-side.js';
import { NodeReader } from '../../io/irap/values.js';
import type { Floats } from '../../series/resample.js';
import { type Measure, parseStatistic } from '../../series/statistics.js';
import { type Accumulator, bytesPerCell, createAccumulator } from '../grid/accumulators.js';
import type { SurfaceFile, SurfaceRun } from './open.js';
import type { SurfaceOptions } from './options.js';

/** Statistics of every node. */
export interface NodeStatistics {
  /** How many realizations each node is aggregated over. */
  readonly counts: Int32Array;
  /** An array for each statistic. */
  readonly values: readonly Float64Array[];
}

/** Files that are read at once. */
const CONCURRENCY = 4;
/** The most nodes in a slab. */
const MOST_NODES = 250_000;

function fillFrom({ input }: SurfaceFile, reader: NodeReader, into: Floats, call: Call): Promise<void> {
  return input.open(call, (file) => reader.fill(into, file));
}

/** Reads one realization's surface from its first node on, a slab at a time. */
class RunReader {
  readonly #readers: NodeReader[];

  constructor(
    readonly run: SurfaceRun,
    private readonly gapsAreZero: boolean,
  ) {
    this.#readers = run.files.map(({ path, start }) => new NodeReader(path, start));
  }

  /** Fills `into` with the values of the next nodes. */
  async fill(into: Floats, call: Call): Promise<void> {
    const { files } = this.run;
    if (files.length === 1 && files[0].factor === 1 && !this.gapsAreZero) {
      return fillFrom(files[0], this.#readers[0], into, call);
    }
    const own = new Float64Array(into.length);
    into.fill(0);
    for (const [n, file] of files.entries()) {
      await fillFrom(file, this.#readers[n], own, call);
      for (let node = 0; node < own.length; node++) {
        into[node] += file.factor * (this.gapsAreZero ? own[node] || 0 : own[node]);
      }
    }
  }
}

/** What the slabs of one aggregation share. */
interface Slabs {
  readonly size: number;
  readonly accumulator: Accumulator;
  /** One for each file that is being read. */
  readonly buffers: readonly Floats[];
}

function planSlabs(runs: readonly SurfaceRun[], nodes: number, measures: readonly Measure[]): Slabs {
  const isFloat32 = runs.every(
    ({ files }) => files.length === 1 && files[0].factor === 1 && files[0].start.form === 'binary',
  );
  const plan = { measures, realizations: runs.length, isFloat32 };
  const size = Math.max(
    1,
    Math.min(nodes, MOST_NODES, Math.floor(limits.slabBytes / (bytesPerCell(plan) + 12 * CONCURRENCY))),
  );
  const buffers = Array.from({ length: CONCURRENCY }, () =>
    isFloat32 ? new Float32Array(size) : new Float64Array(size),
  );
  return { size, accumulator: createAccumulator(plan, size), buffers };
}

/** Adds the next `count` nodes of each surface to the accumulator, and gives the readers that could read them. */
async function addSlab(
  readers: readonly RunReader[],
  count: number,
  { accumulator, buffers }: Slabs,
  call: Call,
): Promise<RunReader[]> {
  const added = new Int32Array(count);
  accumulator.clear(added);
  const read = (reader: RunReader, own: Call, n: number) =>
    own.attempt(reader.run.subject, async () => {
      const values = buffers[n % CONCURRENCY].subarray(0, count);
      await reader.fill(values, own);
      return { reader, values };
    });
  const good: RunReader[] = [];
  for await (const slab of workAhead(readers, call, read, CONCURRENCY)) {
    if (!slab) continue;
    good.push(slab.reader);
    added.fill(good.length);
    accumulator.addEvery(slab.values);
  }
  return good;
}

/**
 * Statistics of surfaces that have one geometry, a slab of nodes at a time, or undefined if none can be read. A
 * realization counts wholly or not at all: if one fails after its first slab, the work starts again without it.
 */
export async function aggregateNodes(
  runs: readonly SurfaceRun[],
  asked: readonly Measure[],
  gaps: SurfaceOptions['gaps'],
  call: Call,
): Promise<NodeStatistics | undefined> {
  const { nx, ny } = runs[0].files[0].start.header;
  const nodes = nx * ny;
  const measures = [parseStatistic('count'), ...asked];
  checkLimit('resultBytes', 8 * nodes * measures.length, `The size in bytes of the result of ${call.name}`);
  const slabs = planSlabs(runs, nodes, measures);
  const results = measures.map(() => new Float64Array(nodes));
  const startReading = (run: SurfaceRun) => new RunReader(run, gaps === 'zero');
  let readers = runs.map(startReading);
  let from = 0;
  call.expect(nodes);
  while (from < nodes) {
    const count = Math.min(slabs.size, nodes - from);
    const before = readers.length;
    readers = await addSlab(readers, count, slabs, call);
    if (!readers.length) return undefined;
    if (readers.length < before && from > 0) {
      readers = readers.map(({ run }) => startReading(run));
      call.expect(from);
      from = 0;
      continue;
    }
    const slab = results.map((result) => result.subarray(from, from + count));
    slabs.accumulator.finish(slab);
    from += count;
    call.advance(count);
  }
  const [counts, ...values] = results;
  if (gaps === 'spread') blankIncomplete(values, asked, counts, readers.length);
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
