// Statistics over the realizations of each cell of a grid or node of a map, a slab of them at a time.
import { badOption, type Call, type Subject } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import { toList } from '../../base/options.js';
import { workAhead } from '../../base/side-by-side.js';
import { formatOption } from '../../base/command-names.js';
import type { Numbers } from '../../eclipse/grid/sections.js';
import type { Floats } from '../../series/resample.js';
import { type Measure, parseStatistic } from '../../series/statistics.js';
import { bytesPerCell, countCells, createAccumulator, type Quantity } from './accumulators.js';
import type { GridOptions } from './options.js';

/** Realizations that are read at once. */
export const CONCURRENCY = 4;

/** The most cells in a slab, so that its sums fit the processor's cache. */
const MOST_CELLS = 2 ** 18;

/** The cells from `from` up to `to`, counted with i fastest. */
export interface Slab {
  readonly from: number;
  readonly to: number;
}

/** Divides some cells so that a slab fits `slabBytes`. */
export function toSlabs(cells: number, cellBytes: number, most = MOST_CELLS): Slab[] {
  const size = Math.max(1, Math.min(Math.floor(limits.slabBytes / cellBytes), most));
  return Array.from({ length: Math.ceil(cells / size) }, (_, n) => ({
    from: n * size,
    to: Math.min(cells, (n + 1) * size),
  }));
}

/** Memory that is used again for one slab after another. It grows as it must. */
export class SlabBuffers {
  readonly #buffers = new Map<string, ArrayBuffer>();

  /** Room for a float64 in each cell. */
  get(purpose: string, { from, to }: Slab): ArrayBuffer {
    let buffer = this.#buffers.get(purpose);
    if (!buffer || buffer.byteLength < 8 * (to - from)) {
      buffer = new ArrayBuffer(8 * (to - from));
      this.#buffers.set(purpose, buffer);
    }
    return buffer;
  }
}

const newBuffers = () => Array.from({ length: CONCURRENCY }, () => new SlabBuffers());

/** Reads several realizations at once, and yields in turn what those give that can be read. */
export async function* readAhead<Item extends Subject, Result>(
  items: readonly Item[],
  call: Call,
  read: (item: Item, buffers: SlabBuffers, own: Call) => Promise<Result>,
  buffers = newBuffers(),
): AsyncGenerator<[Item, Result]> {
  const attempt = (item: Item, own: Call, n: number) =>
    own.attempt(item, async (): Promise<[Item, Result]> => [item, await read(item, buffers[n % CONCURRENCY], own)]);
  for await (const outcome of workAhead(items, call, attempt, CONCURRENCY)) if (outcome) yield outcome;
}

export function toAggMeasures({ agg = 'mean', convention }: GridOptions, call: Call): Measure[] {
  const measures = [...new Set(toList(agg))].map((name) => parseStatistic(name, convention));
  if (measures.length) return measures;
  throw badOption(call, `${formatOption('agg')} must name at least one statistic`);
}

/** What one realization has in a slab of a grid. Of a map it has just a value, or NaN, at every node. */
export interface SlabValues {
  /** Its active cells, counted from the slab's start. */
  readonly cells: Int32Array;
  /** Each quantity's values in those, if it has any. */
  readonly values: readonly (Numbers | undefined)[];
  /** Is told of a quantity that turns out to have NaN. */
  readonly onNaN?: (quantity: number) => void;
}

/** One realization. A slab that it is asked for is the first, or follows the one before. */
export interface SlabSource extends Subject {
  read(slab: Slab, buffers: SlabBuffers, call: Call): Promise<SlabValues | Floats>;
}

export interface Aggregation {
  readonly cells: number;
  readonly quantities: readonly Quantity[];
  /** What a source takes for each cell of a slab. */
  readonly readBytes: number;
  readonly mostInSlab?: number | undefined;
  /** Is told what share of the work is done. */
  readonly onShare: (share: number) => void;
}

/**
 * Gives the `sources` that could be read, in how many of them each cell is active, and an array for each quantity and
 * statistic. A realization counts wholly or not at all: if one fails after its first slab, the work starts again without it.
 */
export async function aggregate<Source extends SlabSource>(sources: readonly Source[], job: Aggregation, call: Call) {
  const { cells, quantities, readBytes, mostInSlab, onShare } = job;
  const cellBytes = quantities.reduce((sum, one) => sum + bytesPerCell(one, sources.length), CONCURRENCY * readBytes);
  const slabs = toSlabs(cells, cellBytes, mostInSlab);
  const accumulators = quantities.map((quantity) => createAccumulator(quantity, sources.length, slabs[0].to));
  const activeIn = new Int32Array(cells);
  const results = quantities.map(({ measures }) => measures.map(() => new Float64Array(cells)));
  const buffers = newBuffers();
  for (let at = 0; at < slabs.length && sources.length;) {
    const slab = slabs[at];
    const counts = activeIn.subarray(slab.from, slab.to).fill(0);
    for (const accumulator of accumulators) accumulator.clear(counts);
    const good: Source[] = [];
    for await (const [source, read] of readAhead(sources, call, (one, ...rest) => one.read(slab, ...rest), buffers)) {
      good.push(source);
      if ('cells' in read) {
        countCells(read.cells, counts);
        for (const [n, values] of read.values.entries()) if (accumulators[n].add(read.cells, values)) read.onNaN?.(n);
      } else {
        counts.fill(good.length);
        accumulators[0].addEvery(read);
      }
      onShare((at + good.length / sources.length) / slabs.length);
    }
    for (const [n, own] of results.entries())
      accumulators[n].finish(own.map((all) => all.subarray(slab.from, slab.to)));
    at = at > 0 && good.length < sources.length ? 0 : at + 1;
    sources = good;
  }
  onShare(1);
  return { sources, activeIn, results };
}
