import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import { workAhead } from '../../base/side-by-side.js';
import { cellCount } from '../../eclipse/grid/sections.js';
import { type Measure, parseStatistic } from '../../series/statistics.js';
import { type Accumulator, bytesPerCell, countCells, createAccumulator } from './accumulators.js';
import { warnAboutRun } from './models.js';
import type { GridRequest } from './options.js';
import type { GridMember } from './plan.js';
import { MiscountedCells, type Slab, SlabReader, type SlabValues, withRockCells } from './slab-reader.js';

/** Statistics of every cell. */
export interface Aggregate {
  /** The realizations that could be read. */
  readonly members: readonly GridMember[];
  /** In how many of them each cell is active. */
  readonly activeIn: Int32Array;
  /** For each property, an array for each statistic. */
  readonly results: readonly (readonly Float64Array[])[];
}

/** The most cells in a slab, so that its sums fit the processor's cache. */
const MOST_CELLS = 2 ** 18;
/** The most realizations that are read at once. */
const MOST_CONCURRENCY = 8;

/** Whether every realization stores property `n` as float32. */
export function isFloat32(members: readonly GridMember[], n: number): boolean {
  return members.every(
    ({ sources: { [n]: source } }) => !source || (!source.isRemainder && source.arrays[0].type === 'REAL'),
  );
}

/** The cells of some realizations' grid, in slabs of at most `most`. */
export function toSlabs(members: readonly GridMember[], most = Infinity): Slab[] {
  const size = Math.max(1, Math.min(Math.floor(most), MOST_CELLS));
  const cells = cellCount(members[0].dimensions);
  return Array.from({ length: Math.ceil(cells / size) }, (_, n) => ({
    from: n * size,
    to: Math.min(cells, (n + 1) * size),
  }));
}

/** The statistics of property `n`. Integers are regions and codes, and their mean may be one that no realization has. */
function measuresOf(members: readonly GridMember[], { measures }: GridRequest, n: number): readonly Measure[] {
  const isInteger = members.some(({ sources }) => sources[n]?.arrays[0].type === 'INTE');
  return measures ?? [parseStatistic(isInteger ? 'mode' : 'mean')];
}

function planSlabs(members: readonly GridMember[], request: GridRequest): [Slab[], Accumulator[]] {
  const plans = request.props.map((_, n) => ({
    measures: measuresOf(members, request, n),
    realizations: members.length,
    isFloat32: isFloat32(members, n),
  }));
  // Bytes for each cell of a slab: the reader's buffers, and then what each accumulator holds.
  const slabs = toSlabs(members, limits.slabBytes / plans.reduce((bytes, plan) => bytes + 8 + bytesPerCell(plan), 12));
  return [slabs, plans.map((plan) => createAccumulator(plan, slabs[0].to))];
}

/** How many realizations' slabs are read at once. */
function concurrencyFor(slabCells: number, { props }: GridRequest): number {
  const bytes = slabCells * (20 + 8 * props.length);
  return Math.max(1, Math.min(MOST_CONCURRENCY, Math.floor(limits.slabBytes / 2 / bytes)));
}

function checkCovered(members: readonly GridMember[], { props }: GridRequest, call: Call): void {
  if (!members.length) throw call.noData(noneHas(call, 'grid files that can be read.'));
  const absent = props.find((_, n) => !members.some(({ sources }) => sources[n]));
  if (absent !== undefined) throw call.noData(noneHas(call, `values of ${absent} that can be used.`));
}

/**
 * Reads the members' values slab by slab, and reports the share that is done. A realization counts wholly or not
 * at all: if one fails after its first slab, the work starts again without it.
 */
export async function aggregateCells(
  planned: readonly GridMember[],
  request: GridRequest,
  call: Call,
  onShare: (share: number) => void,
): Promise<Aggregate> {
  checkCovered(planned, request, call);
  try {
    return await aggregateSlabs(planned, request, true, call, onShare);
  } catch (error) {
    if (!(error instanceof MiscountedCells)) throw error;
  }
  // Active cells without pores are rare and cost another pass to find, so they are looked for only now.
  const slabs = toSlabs(planned);
  const placed = await withRockCells(planned, slabs, new SlabReader(slabs[0].to, call));
  return aggregateSlabs(placed, request, false, call, onShare);
}

/** With `stopsAtMiscount`, `MiscountedCells` is thrown on, where it would otherwise cost its realization. */
async function aggregateSlabs(
  planned: readonly GridMember[],
  request: GridRequest,
  stopsAtMiscount: boolean,
  call: Call,
  onShare: (share: number) => void,
): Promise<Aggregate> {
  const [slabs, accumulators] = planSlabs(planned, request);
  const readers = Array.from({ length: concurrencyFor(slabs[0].to, request) }, () => new SlabReader(slabs[0].to, call));
  const activeIn = new Int32Array(cellCount(planned[0].dimensions));
  const results = request.props.map((_, n) =>
    measuresOf(planned, request, n).map(() => new Float64Array(activeIn.length)),
  );
  /** The members that have not failed, each with the number of its active cells that have been read. */
  const reached = new Map(planned.map((member) => [member, 0]));

  const activeBefore = (member: GridMember, slab: Slab) => (slab.from === 0 ? 0 : (reached.get(member) ?? 0));
  const readMember = async (member: GridMember, slab: Slab, own: Call, reader: SlabReader) => {
    try {
      return { member, read: await reader.read(member, slab, activeBefore(member, slab)) };
    } catch (error) {
      if (stopsAtMiscount && error instanceof MiscountedCells) throw error;
      own.absorb(member.run, error);
      return { member, read: undefined };
    }
  };

  const addMember = (member: GridMember, slab: Slab, read: SlabValues): void => {
    reached.set(member, activeBefore(member, slab) + read.cells.length);
    countCells(read.cells, activeIn.subarray(slab.from));
    for (const [n, values] of read.values.entries()) {
      if (accumulators[n].add(read.cells, values)) {
        const path = member.sources[n]?.file.path ?? member.run.base;
        warnAboutRun(
          call,
          member.run,
          path,
          'not-a-number',
          `${request.props[n]} is NaN in some active cells, which are skipped`,
        );
      }
    }
  };

  const finishSlab = ({ from, to }: Slab) => {
    for (const [n, accumulator] of accumulators.entries()) {
      const parts = results[n].map((result) => result.subarray(from, to));
      accumulator.finish(parts);
    }
  };

  for (let at = 0; at < slabs.length;) {
    const members = [...reached.keys()];
    const counts = activeIn.subarray(slabs[at].from, slabs[at].to).fill(0);
    for (const accumulator of accumulators) accumulator.clear(counts);
    const slab = slabs[at];
    let done = 0;
    const readNext = (member: GridMember, own: Call, n: number) =>
      readMember(member, slab, own, readers[n % readers.length]);
    for await (const { member, read } of workAhead(members, call, readNext, readers.length)) {
      if (read) addMember(member, slab, read);
      else reached.delete(member);
      done++;
      onShare((at + done / members.length) / slabs.length);
    }
    if (at > 0 && reached.size < members.length) at = 0;
    else finishSlab(slabs[at++]);
    checkCovered([...reached.keys()], request, call);
  }
  return { members: [...reached.keys()], activeIn, results };
}
