// The one reader of cell values: a run's active cells in a slab, and what formulas give in them.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import type { OpenArrays } from '../../eclipse/arrays/array-file.js';
import type { ArrayHeader } from '../../eclipse/arrays/headers.js';
import { loadGeometry } from '../../eclipse/grid/corners.js';
import { cellCount, type Numbers } from '../../eclipse/grid/sections.js';
import { numericColumn } from '../../table/column.js';
import { evaluateExpression } from '../../table/expression/evaluate.js';
import type { Expression } from '../../table/expression/tree.js';
import { type Slab, SlabBuffers, toSlabs } from './aggregate.js';
import { CENTRE, type Formula, INDICES } from './formulas.js';
import { warnOfRun } from './models.js';
import type { Grid, PropertySource, ReportTime } from './plan.js';

/** About what a cell of a slab takes while runs are added up side by side. */
const BYTES_PER_CELL = 384;

/** How many of a formula's intermediate results keep their memory from slab to slab. */
const KEPT_STEPS = 6;

/** The places of the values above 0, at the start of `into`. */
export function listPositive(values: Numbers, into: Int32Array): Int32Array {
  const odd = values.length % 4;
  let count = 0;
  for (let place = 0; place < odd; place++) if (values[place] > 0) into[count++] = place;
  // No branch on the data, since active cells can be scattered at random. Four a turn are quicker, as in `countCells`.
  for (let place = odd; place < values.length; place += 4) {
    into[count] = place;
    count += +(values[place] > 0);
    into[count] = place + 1;
    count += +(values[place + 1] > 0);
    into[count] = place + 2;
    count += +(values[place + 2] > 0);
    into[count] = place + 3;
    count += +(values[place + 3] > 0);
  }
  return into.subarray(0, count);
}

/** The values of some cells, moved to the start of their array. */
export function keepCells<Values extends Numbers>(values: Values, cells: Int32Array): Values {
  for (let n = 0; n < cells.length; n++) values[n] = values[cells[n]];
  return values.subarray(0, cells.length) as Values;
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

async function loadPorv({ init }: Grid, { from, to }: Slab, into: ArrayBuffer, call: Call) {
  return (await init?.file.open(call, (arrays) => arrays.read(init.porv, from, to - from, into))) as
    Numbers | undefined;
}

/** A number for each cell of a slab that is above 0 if ACTNUM has it active. Without an ACTNUM, all are. */
async function loadActnum({ egrid }: Grid, { from, to }: Slab, call: Call): Promise<Int32Array> {
  const flags = new Int32Array(to - from).fill(1);
  const actnum = egrid?.actnum;
  if (!actnum) return flags;
  // With dual porosity, bit 0 is the matrix cell and bit 1 the fracture cell, which follows all the matrix cells.
  for (let cell = from; cell < to;) {
    const start = cell % actnum.count;
    const dualBit = cell < actnum.count ? 1 : 2;
    const count = Math.min(to - cell, actnum.count - start);
    const values = (await egrid.file.open(call, (arrays) => arrays.read(actnum, start, count))) as Numbers;
    for (const value of values) flags[cell++ - from] = egrid.isDual ? value & dualBit : value;
  }
  return flags;
}

/** Thrown where PORV does not tell which cells have values, and it is not yet known whether ACTNUM does. */
class MiscountedCells extends Error {}

/** Reads one run from its first slab to its last. What it gives is valid until its buffers are used again. */
export class SlabReader {
  slab: Slab = { from: 0, to: 0 };
  /** The active cells of the slab, counted from its start. */
  cells: Int32Array = new Int32Array();
  /** The number of active cells ahead of the slab. */
  before = 0;
  /** PORV in every cell of the slab, if that is what marks the active ones, so that it is not read twice. */
  #porv: Numbers | undefined;
  #buffers!: SlabBuffers;
  #call!: Call;
  /** The operands that have been read in this slab. Static ones serve every report. */
  readonly #held = new Map<string, { source?: PropertySource | undefined; values: Numbers }>();

  constructor(
    readonly grid: Grid,
    private readonly activeBy = grid.activeBy,
  ) {}

  /** Goes on to the next slab, or back to the first. */
  async moveTo(slab: Slab, buffers: SlabBuffers, call: Call): Promise<void> {
    const { grid, activeBy } = this;
    const { activeCount, dimensions, path } = grid;
    this.before = slab.from && this.before + this.cells.length;
    this.slab = slab;
    this.#buffers = buffers;
    this.#call = call;
    this.#held.clear();
    this.#porv = activeBy === 'ACTNUM' ? undefined : await loadPorv(grid, slab, this.#room('marks'), call);
    this.cells = listPositive(this.#porv ?? (await loadActnum(grid, slab, call)), new Int32Array(this.#room('cells')));
    const reached = this.before + this.cells.length;
    if (activeCount === undefined) return;
    if (slab.to === cellCount(dimensions) ? reached === activeCount : reached <= activeCount) return;
    if (!activeBy) throw new MiscountedCells();
    const marked = `${activeBy} marks ${reached > activeCount ? 'more' : 'fewer'} cells as active`;
    const fault = `${marked} than the ${formatCount(activeCount)} that have values, so these cannot be placed`;
    throw new DataError('inconsistent', fault, { path });
  }

  /** The active cells of the slab, counted from the grid's start. */
  gridCells(): Int32Array {
    const { cells, slab } = this;
    const moved = new Int32Array(this.#room('grid cells'), 0, cells.length);
    for (let n = 0; n < cells.length; n++) moved[n] = slab.from + cells[n];
    return moved;
  }

  /** A formula's value in each active cell. The run must have its operands at that moment. */
  async evaluate(formula: Formula, moment: ReportTime): Promise<Numbers> {
    const values = new Map<string, Numbers>();
    for (const name of formula.operands) values.set(name, await this.#operand(name, moment));
    if (formula.property) return values.get(formula.property) as Numbers;
    const numRows = this.cells.length;
    let step = 0;
    const inputs = {
      numRows,
      // Each formula has memory of its own, since the values of several are used together.
      allocate: () =>
        step < KEPT_STEPS
          ? new Float64Array(this.#room(`${step++} of ${formula.expression.text}`), 0, numRows)
          : new Float64Array(numRows),
      column: (name: string) => numericColumn(name, values.get(name) as Numbers),
      isFloat32: (name: string) => values.get(name) instanceof Float32Array,
    };
    const evaluate = (expression: Expression) => evaluateExpression('', expression, inputs).values as Numbers;
    for (const { name, expression } of formula.calculations) values.set(name, evaluate(expression));
    return evaluate(formula.expression);
  }

  /** Whether the file has NaN in an operand of a formula that has just been evaluated. That gets a diagnostic. */
  findDamage({ operands }: Formula): boolean {
    const damaged = operands.filter((name) => hasNaN(this.#held.get(name)?.values));
    for (const name of damaged) {
      const fault = `${name} is NaN in some active cells, which have no value`;
      warnOfRun(this.grid.run, this.#call, 'not-a-number', fault, this.#held.get(name)?.source?.file.path);
    }
    return damaged.length > 0;
  }

  #room(purpose: string): ArrayBuffer {
    return this.#buffers.get(purpose, this.slab);
  }

  async #operand(name: string, moment: ReportTime): Promise<Numbers> {
    const { sources, init, egrid, dimensions } = this.grid;
    const [source, held] = [sources.get(moment)?.get(name), this.#held.get(name)];
    if (held && held.source === source) return held.values;
    if (this.#porv && source?.arrays[0] === init?.porv) {
      this.#held.set(name, { source, values: keepCells(this.#porv, this.cells) });
    } else if (source) {
      const values = await source.file.open(this.#call, (file) => this.#readSource(file, source, name));
      this.#held.set(name, { source, values });
    } else if (egrid && CENTRE.includes(name)) {
      const { centres } = await loadGeometry(egrid, this.gridCells(), false, this.#call);
      centres.forEach((values, axis) => this.#held.set(CENTRE[axis], { values }));
    } else {
      const axis = INDICES.indexOf(name);
      const stride = [1, dimensions[0], dimensions[0] * dimensions[1]][axis];
      const into = this.#room(`index ${name}`);
      this.#held.set(name, { values: indicesOf(this.cells, this.slab.from, stride, dimensions[axis], into) });
    }
    return this.#held.get(name)?.values as Numbers;
  }

  async #readSource(file: OpenArrays, { arrays, isRemainder }: PropertySource, name: string): Promise<Numbers> {
    const into = this.#room(`property ${name}`);
    if (!isRemainder) return this.#readArray(file, arrays[0], into);
    const remainder = new Float64Array(into, 0, this.cells.length).fill(1);
    for (const header of arrays) subtract(remainder, await this.#readArray(file, header, this.#room('scratch')));
    return remainder;
  }

  async #readArray(file: OpenArrays, header: ArrayHeader, into: ArrayBuffer): Promise<Numbers> {
    const { from, to } = this.slab;
    return header.count === this.grid.activeCount
      ? ((await file.read(header, this.before, this.cells.length, into)) as Numbers)
      : keepCells((await file.read(header, from, to - from, into)) as Numbers, this.cells);
  }
}

/** Whether ACTNUM marks as many cells as have values, and among them every cell with pore volume. */
async function fitsActnum(grid: Grid, buffers: SlabBuffers, call: Call): Promise<boolean> {
  let count = 0;
  for (const slab of toSlabs(cellCount(grid.dimensions), BYTES_PER_CELL)) {
    const marks = await loadActnum(grid, slab, call);
    const volumes = await loadPorv(grid, slab, buffers.get('marks', slab), call);
    if (volumes?.some((volume, cell) => volume > 0 && !(marks[cell] > 0))) return false;
    for (const mark of marks) if (mark > 0) count++;
  }
  return count === grid.activeCount;
}

/**
 * Does some work on grids, and if their cells are miscounted does it again, with those that have active cells without
 * pores placed by ACTNUM. A thermal model keeps such cells, since rock conducts heat. They are rare and cost a pass to find.
 */
export async function placingRockCells<T>(grids: Iterable<Grid>, call: Call, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof MiscountedCells)) throw error;
  }
  // A fault that is met here is met again by the work, and named then.
  const [quiet, buffers] = [call.branch({ strict: false }), new SlabBuffers()];
  for (const grid of grids)
    grid.activeBy ??= (await quiet.attempt(grid.run, () => fitsActnum(grid, buffers, quiet))) ? 'ACTNUM' : 'PORV';
  return work();
}

/** Visits all the slabs of one run, and gives what they add up to. `start` makes the empty total. */
export function addUpSlabs<Total>(
  grid: Grid,
  buffers: SlabBuffers,
  call: Call,
  start: () => Total,
  add: (reader: SlabReader, total: Total) => Promise<void> | void,
): Promise<Total> {
  return placingRockCells([grid], call, async () => {
    const [reader, total] = [new SlabReader(grid), start()];
    for (const slab of toSlabs(cellCount(grid.dimensions), BYTES_PER_CELL)) {
      await reader.moveTo(slab, buffers, call);
      await add(reader, total);
    }
    return total;
  });
}
