import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { checkLimit, limits } from '../../base/limits.js';
import { workAhead } from '../../base/side-by-side.js';
import { openFile } from '../../io/disk/disk-file.js';
import { NodeReader } from '../../io/irap/values.js';
import type { Floats } from '../../series/resample.js';
import { type Measure, parseStatistic } from '../../series/statistics.js';
import { type Accumulator, CellSamples, Moments } from '../grid/accumulators.js';
import type { SurfaceFile } from './open.js';
import type { SurfaceOptions } from './options.js';

/** Statistics of every node. */
export interface NodeStatistics {
  /** How many realizations each node is aggregated over. */
  readonly counts: Int32Array;
  /** An array for each statistic. */
  readonly values: readonly Float64Array[];
}

/** Files that are read at once. */
const LANES = 4;
/** The most nodes in a slab. It is no power of two, at which the realizations' rows would share the processor's cache lines. */
const MOST_NODES = 250_000;
/** Values that are turned into statistics between two turns of the event loop. */
const FINISH_VALUES = 2 ** 17;

/** A lane's buffers, for the bytes of a file and for its values. */
class Lane {
  #bytes = Buffer.alloc(0);

  constructor(readonly values: Floats) {}

  /** The next `count` values of a surface. They are valid until the lane is used again. */
  read(reader: NodeReader, { path, size }: SurfaceFile, count: number, call: Call): Promise<Floats> {
    return openFile(path, call, async (file) => {
      if (file.size !== size)
        throw new DataError('changed', 'the file was rewritten while it was being read', { path });
      const load = async (position: number, length: number) => {
        if (this.#bytes.length < length) this.#bytes = Buffer.allocUnsafeSlow(length);
        const bytes = this.#bytes.subarray(0, length);
        await file.load(bytes, position);
        return bytes;
      };
      const values = this.values.subarray(0, count);
      await reader.fill(values, { size, load });
      return values;
    });
  }
}

/** What the slabs of one aggregation share. */
interface SlabRoom {
  readonly size: number;
  readonly accumulator: Accumulator;
  readonly lanes: readonly Lane[];
}

function makeRoom(files: readonly SurfaceFile[], nodes: number, measures: readonly Measure[]): SlabRoom {
  const isFloat32 = files.every(({ start }) => start.form === 'binary');
  const needsSamples = measures.some(({ kind }) => kind === 'quantile');
  const held = needsSamples ? files.length * (isFloat32 ? 4 : 8) : 44;
  const size = Math.max(1, Math.min(nodes, MOST_NODES, Math.floor(limits.slabBytes / (held + 12 * LANES))));
  const accumulator = needsSamples
    ? new CellSamples(measures, size, files.length, isFloat32)
    : new Moments(measures, size);
  const lanes = Array.from(
    { length: LANES },
    () => new Lane(isFloat32 ? new Float32Array(size) : new Float64Array(size)),
  );
  return { size, accumulator, lanes };
}

/** Adds the next `count` nodes of each surface to the accumulator, and gives the surfaces that could not be read. */
async function addSlab(
  readers: ReadonlyMap<SurfaceFile, NodeReader>,
  count: number,
  { accumulator, lanes }: SlabRoom,
  gaps: SurfaceOptions['gaps'],
  call: Call,
): Promise<SurfaceFile[]> {
  const nodes = new Int32Array(count).map((_, node) => node);
  const added = new Int32Array(count);
  accumulator.clear(added);
  const read = async ([file, reader]: [SurfaceFile, NodeReader], own: Call, _: number, lane: number) => ({
    file,
    values: await own.attempt(file.subject, () => lanes[lane].read(reader, file, count, own)),
  });
  const failed: SurfaceFile[] = [];
  for await (const { file, values } of workAhead([...readers], call, read, LANES)) {
    if (!values) {
      failed.push(file);
      continue;
    }
    if (gaps === 'zero') values.set(values.map((value) => value || 0));
    added.fill(added[0] + 1);
    accumulator.add(nodes, values);
  }
  return failed;
}

/**
 * Statistics of surfaces that have one geometry, a slab of nodes at a time, or undefined if none can be read. A
 * realization counts wholly or not at all: if one fails after its first slab, the work starts again without it.
 */
export async function aggregateNodes(
  files: readonly SurfaceFile[],
  asked: readonly Measure[],
  gaps: SurfaceOptions['gaps'],
  call: Call,
): Promise<NodeStatistics | undefined> {
  const nodes = files[0].start.header.nx * files[0].start.header.ny;
  const measures = [parseStatistic('count'), ...asked];
  checkLimit('resultBytes', 8 * nodes * measures.length, `The size in bytes of the result of ${call.name}`);
  const room = makeRoom(files, nodes, measures);
  const results = measures.map(() => new Float64Array(nodes));
  const startReading = (kept: SurfaceFile[]) =>
    new Map(kept.map((file) => [file, new NodeReader(file.path, file.start)]));
  let readers = startReading([...files]);
  let from = 0;
  call.expect(nodes);
  while (from < nodes) {
    const count = Math.min(room.size, nodes - from);
    const failed = await addSlab(readers, count, room, gaps, call);
    for (const file of failed) readers.delete(file);
    if (!readers.size) return undefined;
    if (failed.length && from > 0) {
      readers = startReading([...readers.keys()]);
      call.expect(from);
      from = 0;
      continue;
    }
    const slab = results.map((result) => result.subarray(from, from + count));
    const step = Math.ceil(FINISH_VALUES / readers.size);
    for (let node = 0; node < count; node += step) {
      room.accumulator.finish(slab, node, Math.min(count, node + step));
      await call.pace();
    }
    from += count;
    call.advance(count);
  }
  const [counts, ...values] = results;
  if (gaps === 'spread') blankIncomplete(values, asked, counts, readers.size);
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
