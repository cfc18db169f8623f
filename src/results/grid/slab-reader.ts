// The one reader of cell values: a run's active cells in a slab, and what formulas give in them.
import type { Call } from '../../base/call.js';
import { DataError, FmuError } from '../../base/errors.js';
import { limits } from '../../base/limits.js';
import { formatCount } from '../../base/wording.js';
import type { OpenArrays } from '../../eclipse/arrays/array-file.js';
import type { ArrayHeader } from '../../eclipse/arrays/headers.js';
import { loadGeometry } from '../../eclipse/grid/corners.js';
import { cellCount, type Dimensions, type Numbers } from '../../eclipse/grid/sections.js';
import { numericColumn } from '../../table/column.js';
import { evaluateExpression } from '../../table/expression/evaluate.js';
import type { Expression } from '../../table/expression/tree.js';
import type { Formula } from './formulas.js';
import { warnAboutRun, warnOfGeometry } from './models.js';
import type { Grid, ReportTime, PropertySource } from './plan.js';
import { CENTRE, INDICES } from './request.js';

/** The cells from `from` up to `to`, counted with i fastest. */
export interface Slab {
  readonly from: number;
  readonly to: number;
}

/** The most cells in a slab, so that its sums fit the processor's cache. */
const MOST_CELLS = 2 ** 18;
/** About what a cell of a slab takes while runs are added up side by side. */
const BYTES_PER_CELL = 384;

/** How many of a formula's intermediate results keep their memory from slab to slab. */
const KEPT_STEPS = 6;

/** The cells of a grid, in slabs of at most `most`. */
export function toSlabs(dimensions: Dimensions, most = Infinity): Slab[] {
  const size = Math.max(1, Math.min(Math.floor(most), MOST_CELLS));
  const cells = cellCount(dimensions);
  return Array.from({ length: Math.ceil(cells / size) }, (_, n) => ({
    from: n * size,
    to: Math.min(cells, (n + 1) * size),
  }));
}

/** The cells that are marked as active are not as many as those that have values. */
export class MiscountedCells extends DataError {}

/** The places of the values above 0, at the start of `into`. */
export function listPositive(values: Numbers, into: Int32Array): Int32Array {
  let count = 0;
  // No branch on the data, since active cells can be scattered at random.
  for (let place = 0; place < values.length; place++) {
    into[count] = place;
    count += +(values[place] > 0);
  }
  return into.subarray(0, count);
}

/** The values of some cells, moved to the start of their array. */
export function keepCells(values: Numbers, cells: Int32Array): Numbers {
  for (let n = 0; n < cells.length; n++) values[n] = values[cells[n]];
  return values.subarray(0, cells.length);
}

export function hasNaN(values: Numbers = new Int32Array()): boolean {
  for (let n = 0; n < values.length; n++) if (Number.isNaN(values[n])) return true;
  return false;
}

function subtract(from: Float64Array, values: Numbers): void {
  for (let n = 0; n < from.length; n++) from[n] -= values[n];
}

/** The index of some cells, which count from `first`, along an axis that has `size` of them, `stride` cells apart. */
function indicesOf(cells: Int32Array, first: number, stride: number, size: number, into: ArrayBuffer): Int32Array {
  const indices = new Int32Array(into, 0, cells.length);
  for (let n = 0; n < cells.length;) {
    const step = Math.floor((first + cells[n]) / stride);
    const [index, end] = [step % size, (step + 1) * stride - first];
    while (n < cells.length && cells[n] < end) indices[n++] = index;
  }
  return indices;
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

/** A number for each cell of a slab that is above 0 if it is active: its PORV, or without an INIT file its ACTNUM. */
export async function loadMarks(grid: Grid, slab: Slab, buffers: SlabBuffers, call: Call): Promise<Numbers> {
  const [{ init, egrid, activeBy }, { from, to }] = [grid, slab];
  const scratch = buffers.get('marks', slab);
  if (init && activeBy !== 'ACTNUM')
    return (await init.file.open(call, (arrays) => arrays.read(init.porv, from, to - from, scratch))) as Numbers;
  const flags = new Int32Array(to - from).fill(1);
  const actnum = egrid?.actnum;
  if (actnum) {
    // With dual porosity, bit 0 is the matrix cell and bit 1 the fracture cell, which follows all the matrix cells.
    await egrid.file.open(call, async (arrays) => {
      for (let cell = from; cell < to;) {
        const start = cell % actnum.count;
        const dualBit = cell < actnum.count ? 1 : 2;
        const bits = egrid.isDual ? dualBit : -1;
        const count = Math.min(to - cell, actnum.count - start);
        const values = (await arrays.read(actnum, start, count, scratch)) as Numbers;
        for (const value of values) flags[cell++ - from] = value & bits;
      }
    });
  }
  return flags;
}

/** Reads one run from its first slab to its last. What it gives is valid until its buffers are used again. */
export class SlabReader {
  /** The active cells of the present slab, counted from its start. */
  cells: Int32Array = new Int32Array();
  /** PORV in every cell of the slab, if that is what marks the active ones, so that it is not read twice. */
  #marks: Numbers | undefined;
  #slab: Slab = { from: 0, to: 0 };
  /** The number of active cells ahead of the slab. */
  #before = 0;
  #buffers = new SlabBuffers();
  /** The operands that have been read in this slab. Static ones serve every report. */
  readonly #held = new Map<string, { source?: PropertySource | undefined; values: Numbers }>();

  constructor(readonly grid: Grid) {}

  /** Goes on to the next slab, or back to the first. */
  async moveTo(slab: Slab, buffers: SlabBuffers, call: Call): Promise<void> {
    const { activeCount, init, egrid, dimensions } = this.grid;
    this.#before = slab.from && this.#before + this.cells.length;
    this.#slab = slab;
    this.#buffers = buffers;
    this.#held.clear();
    const marks = await loadMarks(this.grid, slab, buffers, call);
    this.#marks = init && !this.grid.activeBy ? marks : undefined;
    this.cells = listPositive(marks, new Int32Array(buffers.get('cells', slab)));
    const reached = this.#before + this.cells.length;
    if (activeCount === undefined) return;
    if (slab.to === cellCount(dimensions) ? reached === activeCount : reached <= activeCount) return;
    const marked = `${init ? 'PORV' : 'ACTNUM'} marks ${reached > activeCount ? 'more' : 'fewer'} cells as active`;
    const fault = `${marked} than the ${formatCount(activeCount)} that have values, so these cannot be placed`;
    throw new MiscountedCells('inconsistent', fault, { path: (init ?? egrid)?.file.path });
  }

  /** The active cells of the slab, counted from the grid's start. */
  gridCells(): Int32Array {
    const [{ cells }, { from }] = [this, this.#slab];
    const moved = new Int32Array(this.#buffers.get('grid cells', this.#slab), 0, cells.length);
    for (let n = 0; n < cells.length; n++) moved[n] = from + cells[n];
    return moved;
  }

  /** A formula's value in each active cell. The run must have its operands at that moment. */
  async evaluate(formula: Formula, moment: ReportTime, call: Call): Promise<Numbers> {
    const values = new Map<string, Numbers>();
    for (const name of formula.operands) values.set(name, await this.#operand(name, moment, call));
    if (formula.property) return values.get(formula.property) as Numbers;
    // Each formula has memory of its own, since the values of several are used together.
    let used = 0;
    const allocate = () =>
      used < KEPT_STEPS
        ? new Float64Array(
            this.#buffers.get(`${used++} of ${formula.expression.text}`, this.#slab),
            0,
            this.cells.length,
          )
        : new Float64Array(this.cells.length);
    const inputs = {
      allocate,
      numRows: this.cells.length,
      column: (name: string) => numericColumn(name, values.get(name) as Numbers),
      isFloat32: (name: string) => values.get(name) instanceof Float32Array,
    };
    const evaluate = (expression: Expression) => evaluateExpression('', expression, inputs).values as Numbers;
    for (const { name, expression } of formula.calculations) values.set(name, evaluate(expression));
    return evaluate(formula.expression);
  }

  /** Whether the file has NaN in an operand of a formula that has just been evaluated. That gets a diagnostic. */
  findDamage({ operands }: Formula, call: Call): boolean {
    const damaged = operands.filter((name) => hasNaN(this.#held.get(name)?.values));
    for (const name of damaged) {
      const { run } = this.grid;
      const path = this.#held.get(name)?.source?.file.path ?? run.base;
      warnAboutRun(call, run, path, 'not-a-number', `${name} is NaN in some active cells, which have no value`);
    }
    return damaged.length > 0;
  }

  async #operand(name: string, moment: ReportTime, call: Call): Promise<Numbers> {
    const { sources, init, egrid, dimensions, run } = this.grid;
    const [source, held] = [sources.get(moment)?.get(name), this.#held.get(name)];
    if (held && held.source === source) return held.values;
    const into = this.#buffers.get(`property ${name}`, this.#slab);
    if (this.#marks && source?.arrays[0] === init?.porv) {
      this.#held.set(name, { source, values: keepCells(this.#marks, this.cells) });
    } else if (source) {
      const values = await source.file.open(call, (file) => this.#readSource(file, source, into));
      this.#held.set(name, { source, values });
    } else if (egrid && CENTRE.includes(name)) {
      const { centres } = await loadGeometry(egrid, this.gridCells(), false, warnOfGeometry(run, egrid, call), call);
      centres.forEach((values, axis) => this.#held.set(CENTRE[axis], { values }));
    } else {
      const axis = INDICES.indexOf(name);
      const stride = [1, dimensions[0], dimensions[0] * dimensions[1]][axis];
      this.#held.set(name, { values: indicesOf(this.cells, this.#slab.from, stride, dimensions[axis], into) });
    }
    return this.#held.get(name)?.values as Numbers;
  }

  async #readSource(file: OpenArrays, { arrays, isRemainder }: PropertySource, into: ArrayBuffer): Promise<Numbers> {
    if (!isRemainder) return this.#readArray(file, arrays[0], into);
    const remainder = new Float64Array(into, 0, this.cells.length).fill(1);
    const scratch = this.#buffers.get('scratch', this.#slab);
    for (const header of arrays) subtract(remainder, await this.#readArray(file, header, scratch));
    return remainder;
  }

  async #readArray(file: OpenArrays, header: ArrayHeader, into: ArrayBuffer): Promise<Numbers> {
    const { from, to } = this.#slab;
    return header.count === this.grid.activeCount
      ? ((await file.read(header, this.#before, this.cells.length, into)) as Numbers)
      : keepCells((await file.read(header, from, to - from, into)) as Numbers, this.cells);
  }
}

/** Whether ACTNUM marks as many cells as have values, and among them every cell with pore volume. Without it, all are marked. */
async function fitsActnum(grid: Grid, buffers: SlabBuffers, call: Call): Promise<boolean> {
  let count = 0;
  for (const slab of toSlabs(grid.dimensions)) {
    const marks = await loadMarks({ ...grid, activeBy: 'ACTNUM' }, slab, buffers, call);
    const volumes = await loadMarks(grid, slab, buffers, call);
    if (volumes.some((volume, cell) => volume > 0 && !(marks[cell] > 0))) return false;
    for (const mark of marks) if (mark > 0) count++;
  }
  return count === grid.activeCount;
}

/**
 * Does some work on grids, and if their cells are miscounted does it again, with those that have active cells without
 * pores placed by ACTNUM. A thermal model keeps such cells, since rock conducts heat. They are rare and cost a pass to find.
 */
export async function placingRockCells<T>(
  grids: readonly Grid[],
  call: Call,
  work: (isLastTry: boolean) => Promise<T>,
): Promise<T> {
  try {
    return await work(false);
  } catch (error) {
    if (!(error instanceof MiscountedCells)) throw error;
  }
  const buffers = new SlabBuffers();
  for (const grid of new Set(grids)) {
    try {
      if (grid.init && (await fitsActnum(grid, buffers, call))) grid.activeBy = 'ACTNUM';
    } catch (error) {
      // Reading its values meets the same fault, and names it.
      if (!(error instanceof FmuError)) throw error;
    }
  }
  return work(true);
}

/** Visits all the slabs of one run, and gives what they add up to. `start` makes the empty total. */
export function addUpSlabs<Total>(
  grid: Grid,
  buffers: SlabBuffers,
  call: Call,
  start: () => Total,
  add: (reader: SlabReader, total: Total) => Promise<void>,
): Promise<Total> {
  return placingRockCells([grid], call, async () => {
    const [reader, total] = [new SlabReader(grid), start()];
    for (const slab of toSlabs(grid.dimensions, limits.slabBytes / BYTES_PER_CELL)) {
      await call.pace();
      await reader.moveTo(slab, buffers, call);
      await add(reader, total);
    }
    return total;
  });
}
