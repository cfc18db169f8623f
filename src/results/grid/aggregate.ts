// Statistics of each cell over the realizations.
import { type Call, noneHas } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import { workAhead } from '../../base/side-by-side.js';
import { cellCount, type Numbers } from '../../eclipse/grid/sections.js';
import { type Measure, parseStatistic } from '../../series/statistics.js';
import { type Accumulator, bytesPerCell, countCells, createAccumulator } from './accumulators.js';
import type { Formula } from './formulas.js';
import { canEvaluate, type CellPlan, type GridMember, type PropertySource, readingsOf } from './plan.js';
import {
  keepCells,
  listPositive,
  MiscountedCells,
  placingRockCells,
  type Slab,
  SlabBuffers,
  SlabReader,
  toSlabs,
} from './slab-reader.js';

/** Statistics of every cell. */
export interface Aggregate {
  /** The realizations that could be read. */
  readonly members: readonly GridMember[];
  /** In how many of them each cell is active. */
  readonly activeIn: Int32Array;
  /** For each formula, an array for each statistic. */
  readonly results: readonly (readonly Float64Array[])[];
}

/** One realization's active cells in a slab, and each formula's values in them, unless it lacks an operand. */
interface SlabValues {
  readonly cells: Int32Array;
  readonly values: readonly (Numbers | undefined)[];
}

/** The most realizations that are read at once. */
const MOST_CONCURRENCY = 8;

/** Whether the realizations' values are those of one run at one report, as opposed to changes or differences. */
function isDirect({ members: [{ terms }], since }: CellPlan): boolean {
  return terms.length === 1 && terms[0].factor === 1 && since === undefined;
}

function sourcesOf({ members, moments }: CellPlan, property: string): PropertySource[] {
  return members.flatMap(({ terms }) => terms[0].grid.sources.get(moments[0])?.get(property) ?? []);
}

/** Whether a formula's values are stored ones, and float32 in every realization. */
export function isFloat32(plan: CellPlan, { property = '' }: Formula): boolean {
  const sources = isDirect(plan) ? sourcesOf(plan, property) : [];
  return sources.length > 0 && sources.every(({ isRemainder, arrays }) => !isRemainder && arrays[0].type === 'REAL');
}

/** Integers are regions and codes, and their mean may be one that no realization has. */
export function defaultMeasure(plan: CellPlan, { property = '' }: Formula): Measure {
  return parseStatistic(sourcesOf(plan, property).some(({ arrays }) => arrays[0].type === 'INTE') ? 'mode' : 'mean');
}

function addScaled(sums: Float64Array, cells: Int32Array, values: Numbers, factor: number): void {
  for (let n = 0; n < cells.length; n++) sums[cells[n]] += factor * values[n];
}

/** Reads one realization from its first slab to its last. */
class MemberReader {
  readonly #readers: readonly SlabReader[];
  /** The plan's formulas, with gaps for those that it lacks an operand of. */
  readonly formulas: readonly (Formula | undefined)[];

  constructor(
    readonly member: GridMember,
    private readonly plan: CellPlan,
  ) {
    const readings = readingsOf(member, plan.moments[0], plan);
    this.#readers = [...new Set(member.terms.map(({ grid }) => grid))].map((grid) => new SlabReader(grid));
    this.formulas = plan.formulas.map((formula) => (canEvaluate(formula, readings) ? formula : undefined));
  }

  async read(slab: Slab, buffers: SlabBuffers, call: Call): Promise<SlabValues> {
    if (!isDirect(this.plan)) return this.#readCombined(slab, buffers, call);
    const [reader] = this.#readers;
    await reader.moveTo(slab, buffers, call);
    const values: (Numbers | undefined)[] = [];
    for (const formula of this.formulas)
      values.push(formula && (await reader.evaluate(formula, this.plan.moments[0], call)));
    return { cells: reader.cells, values };
  }

  /** Names the operands that have NaN in the file. Looking costs a pass, so it is for when a value is missing. */
  warnOfDamage(formula: Formula, call: Call): void {
    if (isDirect(this.plan)) this.#readers[0].findDamage(formula, call);
  }

  /** The weighted sum of its readings, in the cells that are active in all of them. */
  async #readCombined(slab: Slab, buffers: SlabBuffers, call: Call): Promise<SlabValues> {
    const readings = readingsOf(this.member, this.plan.moments[0], this.plan);
    const size = slab.to - slab.from;
    // Above 0 once every run has counted the cell.
    const counts = new Int32Array(size).fill(1 - this.#readers.length);
    const sums = this.formulas.map((_, n) => new Float64Array(buffers.get(`sum ${n}`, slab), 0, size).fill(0));
    for (const reader of this.#readers) {
      await reader.moveTo(slab, buffers, call);
      countCells(reader.cells, counts);
      for (const { moment, factor } of readings.filter(({ grid }) => grid === reader.grid)) {
        for (const [n, formula] of this.formulas.entries()) {
          if (!formula) continue;
          addScaled(sums[n], reader.cells, await reader.evaluate(formula, moment, call), factor);
          reader.findDamage(formula, call);
        }
      }
    }
    const cells = listPositive(counts, new Int32Array(size));
    return { cells, values: this.formulas.map((formula, n) => formula && keepCells(sums[n], cells)) };
  }
}

/** The slabs, an accumulator for each formula, and buffers for each realization that is read at once. */
function planSlabs(plan: CellPlan, measures: readonly (readonly Measure[])[]): [Slab[], Accumulator[], SlabBuffers[]] {
  const { members, formulas } = plan;
  const sizes = formulas.map((formula, n) => ({
    measures: measures[n],
    realizations: members.length,
    isFloat32: isFloat32(plan, formula),
  }));
  // All these are bytes for each cell of a slab.
  const arrays = formulas.reduce((count, { property, operands }) => count + operands.length + (property ? 0 : 1), 0);
  const readBytes = 12 + 8 * (arrays + (isDirect(plan) ? 0 : formulas.length));
  const allBytes = sizes.reduce((bytes, size) => bytes + bytesPerCell(size), readBytes);
  const slabs = toSlabs(members[0].terms[0].grid.dimensions, limits.slabBytes / allBytes);
  const fitting = Math.floor(limits.slabBytes / 2 / (slabs[0].to * (8 + readBytes)));
  const buffers = Array.from({ length: Math.max(1, Math.min(MOST_CONCURRENCY, fitting)) }, () => new SlabBuffers());
  return [slabs, sizes.map((size) => createAccumulator(size, slabs[0].to)), buffers];
}

function checkCovered(readers: readonly MemberReader[], { formulas }: CellPlan, call: Call): void {
  if (!readers.length) throw call.noData(noneHas(call, 'grid files that can be read.'));
  const absent = formulas.find((_, n) => !readers.some((reader) => reader.formulas[n]));
  if (absent) throw call.noData(noneHas(call, `values of ${absent.expression.text} that can be used.`));
}

/**
 * The `measures` of each formula, slab by slab. It reports the share that is done. A realization counts wholly or not
 * at all: if one fails after its first slab, the work starts again without it.
 */
export function aggregateCells(
  plan: CellPlan,
  measures: readonly (readonly Measure[])[],
  call: Call,
  onShare: (share: number) => void,
): Promise<Aggregate> {
  const grids = plan.members.flatMap(({ terms }) => terms.map(({ grid }) => grid));
  return placingRockCells(grids, call, async (isLastTry) => {
    let readers = plan.members.map((member) => new MemberReader(member, plan));
    checkCovered(readers, plan, call);
    const [slabs, accumulators, buffers] = planSlabs(plan, measures);
    const activeIn = new Int32Array(cellCount(grids[0].dimensions));
    const results = measures.map((own) => own.map(() => new Float64Array(activeIn.length)));

    /** Adds a slab of each realization to the accumulators, and gives those that could be read. */
    const addSlab = async (at: number) => {
      const counts = activeIn.subarray(slabs[at].from, slabs[at].to).fill(0);
      for (const accumulator of accumulators) accumulator.clear(counts);
      const readNext = async (reader: MemberReader, own: Call, n: number) => {
        try {
          return { reader, ...(await reader.read(slabs[at], buffers[n % buffers.length], own)) };
        } catch (error) {
          if (!isLastTry && error instanceof MiscountedCells) throw error;
          own.absorb(reader.member, error);
          return undefined;
        }
      };
      const good: MemberReader[] = [];
      for await (const read of workAhead(readers, call, readNext, buffers.length)) {
        if (!read) continue;
        good.push(read.reader);
        countCells(read.cells, counts);
        for (const [n, values] of read.values.entries())
          if (accumulators[n].add(read.cells, values)) read.reader.warnOfDamage(plan.formulas[n], call);
        onShare((at + good.length / readers.length) / slabs.length);
      }
      return good;
    };

    for (let at = 0; at < slabs.length;) {
      const good = await addSlab(at);
      checkCovered(good, plan, call);
      const { from, to } = slabs[at];
      if (at > 0 && good.length < readers.length) at = 0;
      else {
        for (const [n, parts] of results.entries()) accumulators[n].finish(parts.map((all) => all.subarray(from, to)));
        at++;
      }
      readers = good;
    }
    onShare(1);
    return { members: readers.map(({ member }) => member), activeIn, results };
  });
}
