// getEclgrid: a row for each cell, with its place in the first realization and its statistics over all of them.
import { type Call, expectShares, noneHas } from '../../base/call.js';
import { adviseOn, formatOption } from '../../base/command-names.js';
import { checkLimit } from '../../base/limits.js';
import { toList } from '../../base/options.js';
import { type CellPoints, loadGeometry } from '../../eclipse/grid/corners.js';
import { lengthUnit } from '../../eclipse/grid/pillars.js';
import { cellCount, type Dimensions, everyCell, type Numbers } from '../../eclipse/grid/sections.js';
import { checkDistinctNames } from '../../frame/verbs.js';
import { parseStatistic } from '../../series/statistics.js';
import { type Column, intColumn, numericColumn, tableOf, withUnit } from '../../table/column.js';
import { keepsUnit } from '../../table/group.js';
import { countCells, type Quantity } from './accumulators.js';
import { aggregate, type Slab, SlabBuffers, type SlabValues, toAggMeasures } from './aggregate.js';
import { type Formula, propertyExpression, toSingleRequest } from './formulas.js';
import { gridSizes } from './grdecl.js';
import { type GridRealization, keepComparable, runsOf } from './models.js';
import type { GridOptions } from './options.js';
import { canEvaluate, type CellPlan, type Grid, planCells, readingsOf } from './plan.js';
import { addUpSlabs, keepCells, listPositive, placingRockCells, SlabReader } from './slab-reader.js';
import { unitOfFormula, unitOfProperty } from './units.js';

/** How many coordinate columns each `geometry` gives. */
const COORDINATES = { corners: 27, centre: 3, none: 0 };
type Geometry = keyof typeof COORDINATES;

/** Whether the realizations' values are those of one run at one report, as opposed to changes or differences. */
function isDirect({ members: [{ terms }], since }: CellPlan): boolean {
  return terms.length === 1 && terms[0].factor === 1 && since === undefined;
}

/** Integers are regions and codes, and their mean may be one that no realization has. So by default they get the mode. */
function toQuantity({ property = '' }: Formula, plan: CellPlan, asked: Quantity['measures'] | undefined): Quantity {
  const sources = [...plan.grids.values()].flatMap((grid) => grid.sources.get(plan.moments[0])?.get(property) ?? []);
  const types = new Set(sources.map(({ isRemainder, arrays }) => (isRemainder ? 'DOUB' : arrays[0].type)));
  return {
    measures: asked ?? [parseStatistic(types.has('INTE') ? 'mode' : 'mean')],
    isFloat32: isDirect(plan) && types.size === 1 && types.has('REAL'),
  };
}

function addScaled(sums: Float64Array, cells: Int32Array, values: Numbers, factor: number): void {
  for (let n = 0; n < cells.length; n++) sums[cells[n]] += factor * values[n];
}

/** A realization as a source of the plan's formulas. It has no values of those that it lacks an operand of. */
function toSource(member: GridRealization, plan: CellPlan) {
  const readings = readingsOf(member, plan);
  const readers = [...new Set(readings.map(({ grid }) => grid))].map((grid) => new SlabReader(grid));
  const formulas = plan.formulas.map((formula) => (canEvaluate(formula, readings) ? formula : undefined));

  async function readDirect(slab: Slab, buffers: SlabBuffers, call: Call): Promise<SlabValues> {
    const [reader] = readers;
    await reader.moveTo(slab, buffers, call);
    const values: (Numbers | undefined)[] = [];
    for (const formula of formulas) values.push(formula && (await reader.evaluate(formula, plan.moments[0])));
    // Looking for damage costs a pass, so it waits until a value is missing.
    return { cells: reader.cells, values, onNaN: (n) => void reader.findDamage(plan.formulas[n]) };
  }

  /** The weighted sum of its readings, in the cells that are active in all of them. */
  async function readCombined(slab: Slab, buffers: SlabBuffers, call: Call): Promise<SlabValues> {
    const size = slab.to - slab.from;
    // Above 0 once every run has counted the cell.
    const counts = new Int32Array(size).fill(1 - readers.length);
    const sums = formulas.map((_, n) => new Float64Array(buffers.get(`sum ${n}`, slab), 0, size).fill(0));
    for (const reader of readers) {
      await reader.moveTo(slab, buffers, call);
      countCells(reader.cells, counts);
      for (const { moment, factor } of readings.filter(({ grid }) => grid === reader.grid)) {
        for (const [n, formula] of formulas.entries()) {
          if (!formula) continue;
          addScaled(sums[n], reader.cells, await reader.evaluate(formula, moment), factor);
          reader.findDamage(formula);
        }
      }
    }
    const cells = listPositive(counts, new Int32Array(size));
    return { cells, values: formulas.map((formula, n) => formula && keepCells(sums[n], cells)) };
  }

  return { ...member, grid: readings[0].grid, formulas, read: isDirect(plan) ? readDirect : readCombined };
}

/** The grids that can give the cells' places, in order. Throws if these sources cannot give all that is asked for. */
function checkSources(sources: readonly ReturnType<typeof toSource>[], plan: CellPlan, geometry: Geometry, call: Call) {
  if (!sources.length) throw call.noData(noneHas(call, 'grid files that can be read.'));
  const grids = sources.map(({ grid }) => grid);
  const withEgrid = grids.filter(({ egrid }) => egrid);
  if (!withEgrid.length && geometry !== 'none') {
    const advice = adviseOn('geometry', (option) => ` With ${option} 'none' it is not needed.`);
    throw call.noData(noneHas(call, `an EGRID file that can be read.${advice}`));
  }
  const absent = plan.formulas.find((_, n) => !sources.some(({ formulas }) => formulas[n]));
  if (absent) throw call.noData(noneHas(call, `values of ${absent.expression.text} that can be used.`));
  return withEgrid.length ? withEgrid : grids;
}

/** The values of the cells that get a row. It overwrites `values`. */
function pickCells<Values extends Numbers>(values: Values, cells: Int32Array): Values {
  return cells.length === values.length ? values : (keepCells(values, cells).slice() as Values);
}

/** Each cell's index along an axis. */
function indicesAlong(dimensions: Dimensions, axis: number): Int32Array {
  const indices = new Int32Array(cellCount(dimensions));
  const [size, stride] = [dimensions[axis], [1, dimensions[0], dimensions[0] * dimensions[1]][axis]];
  for (let index = 0; index < size; index++) indices.fill(index, index * stride, (index + 1) * stride);
  for (let filled = size * stride; filled < indices.length; filled *= 2) indices.copyWithin(filled, 0, filled);
  return indices;
}

/** Gives each active cell of the reader's slab its index among all the active ones. */
function numberCells({ cells, slab, before }: SlabReader, numbers: Int32Array): void {
  for (let n = 0; n < cells.length; n++) numbers[slab.from + cells[n]] = before + n;
}

/** `i`, `j`, `k`, `active` and the coordinates of some cells in one realization. */
async function loadPlaces(grid: Grid, cells: Int32Array, geometry: Geometry, call: Call): Promise<Column[]> {
  const { egrid, dimensions } = grid;
  const inactive = () => new Int32Array(cellCount(dimensions)).fill(-1);
  const active = await addUpSlabs(grid, new SlabBuffers(), call, inactive, numberCells);
  const indices = ['i', 'j', 'k'].map((name, axis) =>
    intColumn(name, pickCells(indicesAlong(dimensions, axis), cells)),
  );
  gridSizes.set(indices[0].values, dimensions);
  const columns = [...indices, intColumn('active', pickCells(active, cells))];
  if (!egrid || geometry === 'none') return columns;
  const unit = lengthUnit(egrid) ?? unitOfProperty('cell_z', grid.units);
  const { corners, centres } = await loadGeometry(egrid, cells, geometry === 'corners', call);
  const named = (points: CellPoints, name: (axis: string) => string) =>
    points.map((values, n) => withUnit(numericColumn(name('xyz'[n]), values), unit));
  return [
    ...columns,
    ...corners.flatMap((points, n) => named(points, (axis) => `${axis}${n + 1}`)),
    ...named(centres, (axis) => `cell_${axis}`),
  ];
}

export interface CellTableOptions extends GridOptions {
  /** Whether each property's column is named by its statistic too. By default they are if `agg` is a list. */
  readonly namesStatistics?: boolean;
}

/** `call` has checked `options` against `GRID_RULES`. */
export async function gridTable(realizations: readonly GridRealization[], options: CellTableOptions, call: Call) {
  const { activeOnly = false, geometry = 'corners', agg, namesStatistics = Array.isArray(agg) } = options;
  const names = [...new Set([...toList(options.props), ...Object.keys(options.calculate ?? {})])];
  const request = toSingleRequest(names.map(propertyExpression), options, call);
  const asked = agg === undefined ? undefined : toAggMeasures(options, call);
  const checkSize = (rows: number, coordinates: number) => {
    const bytes = rows * (20 + 8 * (coordinates + names.length * (asked?.length ?? 1)));
    const fewer = `Ask for fewer properties, for ${formatOption('activeOnly')}`;
    const advice = adviseOn('geometry', (option) => `${fewer}, or for ${option} 'centre' or 'none'.`);
    checkLimit('resultBytes', bytes, "The grid table's size in bytes", { advice });
  };

  // Each run is visited twice, for its headers and for its values. The geometry is the last unit.
  const runCount = runsOf(realizations).length;
  call.expect(1);
  const onShare = expectShares(call, runCount);
  const plan = await planCells(realizations, request, call, keepComparable);
  const toSources = () => plan.members.map((member) => toSource(member, plan));
  const count = cellCount(checkSources(toSources(), plan, geometry, call)[0].dimensions);
  checkSize(count, activeOnly ? 0 : COORDINATES[geometry]);
  const quantities = plan.formulas.map((formula) => toQuantity(formula, plan, asked));
  const readBytes = plan.formulas.reduce((bytes, { operands }) => bytes + 8 * (operands.length + 1), 12);
  const { sources, activeIn, results } = await placingRockCells(plan.grids.values(), call, () =>
    aggregate(toSources(), { cells: count, quantities, readBytes, onShare }, call),
  );

  const cells = activeOnly ? listPositive(activeIn, new Int32Array(count)) : everyCell(count);
  checkSize(cells.length, COORDINATES[geometry]);
  let columns: Column[] | undefined;
  for (const grid of checkSources(sources, plan, geometry, call))
    columns ??= await call.attempt(grid.run, () => loadPlaces(grid, cells, geometry, call));
  if (!columns) throw call.noData(noneHas(call, 'a grid that can be read.'));
  columns.push(intColumn('realizations_active', pickCells(activeIn, cells)));
  for (const [p, { measures, isFloat32 }] of quantities.entries()) {
    for (const [m, { name, kind }] of measures.entries()) {
      const values = pickCells(results[p][m], cells);
      // One realization's values are the stored ones, and as float32 they print with the digits that they have.
      const typed = runCount === 1 && isFloat32 ? new Float32Array(values) : values;
      const unit = keepsUnit(kind) ? unitOfFormula(plan.formulas[p], plan.units) : undefined;
      columns.push(withUnit(numericColumn(namesStatistics ? `${names[p]}_${name}` : names[p], typed), unit));
    }
  }
  checkDistinctNames(call.name, columns);
  call.advance();
  return tableOf(columns);
}
