import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import { workAhead } from '../../base/side-by-side.js';
import { cellCount } from '../../eclipse/grid/sections.js';
import { diskOf } from '../../io/disk/disk.js';
import { type Accumulator, countCells, Moments } from './accumulators.js';
import { CellSamples } from './cell-samples.js';
import { warnAboutRun } from './models.js';
import type { GridRequest } from './options.js';
import type { GridMember } from './plan.js';
import { withRockCells } from './rock-cells.js';
import { MiscountedCells, type Slab, SlabReader, type SlabValues } from './slab-reader.js';

/** Statistics of every cell. */
export interface Aggregate {
  /** The realizations that could be read. */
  readonly members: readonly GridMember[];
  /** In how many of them each cell is active. */
  readonly activeIn: Int32Array;
  /** For each property, an array for each statistic. */
  readonly results: readonly (readonly Float64Array[])[];
}

/** A slab is read in one go, so it must be quick to read, and parsing text is slow. Its sums fit the processor's cache. */
const MOST_CELLS = { binary: 2 ** 18, formatted: 2 ** 14 };
const MOST_LANES = 8;

/** Whether every realization stores property `n` as float32. */
export function isFloat32(members: readonly GridMember[], n: number): boolean {
  return members.every(
    ({ sources: { [n]: source } }) => !source || (!source.isRemainder && source.arrays[0].type === 'REAL'),
  );
}

/** The cells of some realizations' grid, in slabs of at most `most` that can each be read in one go. */
export function toSlabs(members: readonly GridMember[], most = Infinity): Slab[] {
  const isFormatted = ({ init, egrid, sources }: GridMember) =>
    [init ?? egrid, ...sources].some((part) => part?.file.marks);
  const size = Math.max(1, Math.min(Math.floor(most), MOST_CELLS[members.some(isFormatted) ? 'formatted' : 'binary']));
  const cells = cellCount(members[0].dimensions);
  return Array.from({ length: Math.ceil(cells / size) }, (_, n) => ({
    from: n * size,
    to: Math.min(cells, (n + 1) * size),
  }));
}

function planSlabs(members: readonly GridMember[], { props, measures }: GridRequest): [Slab[], Accumulator[]] {
  const needsSamples = measures.some(({ kind }) => kind === 'quantile');
  // Bytes for each cell of a slab: the reader's buffers, and then what each accumulator holds.
  const held = (n: number) => (needsSamples ? members.length * (isFloat32(members, n) ? 4 : 8) : 44);
  const slabs = toSlabs(members, limits.slabBytes / props.reduce((bytes, _, n) => bytes + 8 + held(n), 12));
  const size = slabs[0].to;
  const sizes = { cells: cellCount(members[0].dimensions), slabCells: size, realizations: members.length };
  const create = (n: number) =>
    needsSamples
      ? new CellSamples(measures, { ...sizes, isFloat32: isFloat32(members, n) })
      : new Moments(measures, size);
  return [slabs, props.map((_, n) => create(n))];
}

/** How many realizations' slabs are read at once. From memory one is fastest, since it stays in the processor's cache. */
function countLanes(slabCells: number, { props }: GridRequest, call: Call): number {
  if (!diskOf(call).isSlow) return 1;
  const laneBytes = slabCells * (20 + 8 * props.length);
  return Math.max(1, Math.min(MOST_LANES, Math.floor(limits.slabBytes / 2 / laneBytes)));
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
  const placed = await withRockCells(planned, slabs, new SlabReader(slabs[0].to, call), call);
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
  const readers: SlabReader[] = [];
  const activeIn = new Int32Array(cellCount(planned[0].dimensions));
  const results = request.props.map(() => request.measures.map(() => new Float64Array(activeIn.length)));
  /** The members that have not failed, each with the number of its active cells that have been read. */
  const reached = new Map(planned.map((member) => [member, 0]));

  const activeBefore = (member: GridMember, slab: Slab) => (slab.from === 0 ? 0 : (reached.get(member) ?? 0));
  const readMember = async (member: GridMember, slab: Slab, own: Call, lane: number) => {
    readers[lane] ??= new SlabReader(slabs[0].to, call);
    try {
      return { member, read: await readers[lane].read(member, slab, activeBefore(member, slab)) };
    } catch (error) {
      if (stopsAtMiscount && error instanceof MiscountedCells) throw error;
      own.absorb(member.run, error);
      return { member, read: undefined };
    }
  };

  const addMember = async (member: GridMember, slab: Slab, read: SlabValues): Promise<void> => {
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
      await call.pace();
    }
  };

  const finishSlab = async ({ from, to }: Slab) => {
    for (const [n, accumulator] of accumulators.entries()) {
      const parts = results[n].map((result) => result.subarray(from, to));
      await accumulator.finish(parts, call);
    }
  };

  for (let at = 0; at < slabs.length;) {
    const members = [...reached.keys()];
    const counts = activeIn.subarray(slabs[at].from, slabs[at].to).fill(0);
    for (const accumulator of accumulators) accumulator.clear(counts);
    const slab = slabs[at];
    const lanes = countLanes(slabs[0].to, request, call);
    let done = 0;
    const reading = workAhead(members, call, (one, own, _, lane) => readMember(one, slab, own, lane), lanes);
    for await (const { member, read } of reading) {
      if (read) await addMember(member, slab, read);
      else reached.delete(member);
      done++;
      onShare((at + done / members.length) / slabs.length);
    }
    if (at > 0 && reached.size < members.length) at = 0;
    else await finishSlab(slabs[at++]);
    checkCovered([...reached.keys()], request, call);
  }
  return { members: [...reached.keys()], activeIn, results };
}
