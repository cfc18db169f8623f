import { type Call, noneHas } from '../../base/call.js';
import { adviseOn } from '../../base/spelling.js';
import { type CellPoints, loadGeometry } from '../../eclipse/grid/corners.js';
import { lengthUnit } from '../../eclipse/grid/pillars.js';
import { cellCount, type Dimensions, everyCell, type Numbers } from '../../eclipse/grid/sections.js';
import { type Column, floatColumn, intColumn, withUnit } from '../../table/column.js';
import { warnOfGeometry } from './models.js';
import type { GridOptions } from './options.js';
import type { Grid } from './plan.js';
import { listPositive, loadMarks, SlabBuffers, toSlabs } from './slab-reader.js';
import { unitOfProperty } from './units.js';

type Geometry = NonNullable<GridOptions['geometry']>;

/** How many coordinate columns each choice gives. */
export const COORDINATES: Record<Geometry, number> = { corners: 27, centre: 3, none: 0 };

/** The size of the grid that each `i` column came from, which a table of the active cells alone does not show. */
export const gridSizes = new WeakMap<object, Dimensions>();

/** The cells that get a row, ascending. Undefined is all of them. */
type RowCells = Int32Array | undefined;

export function selectCells(activeIn: Int32Array, activeOnly: boolean): RowCells {
  return activeOnly ? listPositive(activeIn, new Int32Array(activeIn.length)) : undefined;
}

/** The values of the cells that get a row. It reuses the memory of `values`. */
export function pickCells<T extends Int32Array | Float64Array>(values: T, cells: RowCells): T {
  if (!cells || cells.length === values.length) return values;
  for (let row = 0; row < cells.length; row++) values[row] = values[cells[row]];
  return values.slice(0, cells.length) as T;
}

/** Each of `count` cells' index along an axis that has `size` of them, `stride` cells apart. */
function indicesAlong(size: number, stride: number, count: number): Int32Array {
  const indices = new Int32Array(count);
  for (let index = 0; index < size; index++) indices.fill(index, index * stride, (index + 1) * stride);
  for (let filled = size * stride; filled < count; filled *= 2) indices.copyWithin(filled, 0, filled);
  return indices;
}

function indexColumns(dimensions: Dimensions, cells: RowCells): Column[] {
  const columns: Column[] = [];
  let stride = 1;
  for (const [axis, size] of dimensions.entries()) {
    columns.push(intColumn('ijk'[axis], pickCells(indicesAlong(size, stride, cellCount(dimensions)), cells)));
    stride *= size;
  }
  gridSizes.set(columns[0].values, dimensions);
  return columns;
}

/** Numbers the cells that are marked from `first`, and the others -1. Gives the next number. */
function numberCells(marks: Numbers, first: number, numbers: Int32Array): number {
  let next = first;
  // No branch on the data, since active cells can be scattered at random.
  for (let cell = 0; cell < marks.length; cell++) {
    const isActive = +(marks[cell] > 0);
    next += isActive;
    numbers[cell] = isActive * next - 1;
  }
  return next;
}

/** For each cell, its index among a realization's active cells, or -1. */
async function loadActiveIndex(grid: Grid, call: Call): Promise<Int32Array> {
  const [numbers, buffers] = [new Int32Array(cellCount(grid.dimensions)), new SlabBuffers()];
  let count = 0;
  for (const slab of toSlabs(grid.dimensions))
    count = numberCells(await loadMarks(grid, slab, buffers, call), count, numbers.subarray(slab.from));
  return numbers;
}

async function referenceColumns(grid: Grid, cells: RowCells, geometry: Geometry, call: Call): Promise<Column[]> {
  const { egrid, run, dimensions } = grid;
  const active = intColumn('active', pickCells(await loadActiveIndex(grid, call), cells));
  if (!egrid || geometry === 'none') return [active];
  const unit = lengthUnit(egrid) ?? unitOfProperty('cell_z', grid.units);
  const { corners, centres } = await loadGeometry(
    egrid,
    cells ?? everyCell(cellCount(dimensions)),
    geometry === 'corners',
    warnOfGeometry(run, egrid, call),
    call,
  );
  const named = (points: CellPoints, name: (axis: string) => string) =>
    points.map((values, n) => withUnit(floatColumn(name('xyz'[n]), values), unit));
  return [
    active,
    ...corners.flatMap((points, n) => named(points, (axis) => `${axis}${n + 1}`)),
    ...named(centres, (axis) => `cell_${axis}`),
  ];
}

/** The realizations that can be the reference, in order. Throws if coordinates are asked for and none has a grid. */
export function referenceCandidates(grids: readonly Grid[], geometry: Geometry, call: Call): readonly Grid[] {
  const withGrid = grids.filter(({ egrid }) => egrid);
  if (withGrid.length) return withGrid;
  if (geometry === 'none') return grids;
  throw call.noData(
    noneHas(
      call,
      `an EGRID file that can be read.${adviseOn('geometry', (option) => ` With ${option} 'none' it is not needed.`)}`,
    ),
  );
}

/** `i`, `j`, `k`, and then `active` and the coordinates from the first realization whose grid can be read. */
export async function cellColumns(
  grids: readonly Grid[],
  cells: RowCells,
  geometry: Geometry,
  call: Call,
): Promise<Column[]> {
  const candidates = referenceCandidates(grids, geometry, call);
  const indices = indexColumns(candidates[0].dimensions, cells);
  for (const grid of candidates) {
    const columns = await call.attempt(grid.run, () => referenceColumns(grid, cells, geometry, call));
    if (columns) return [...indices, ...columns];
  }
  throw call.noData(noneHas(call, 'a grid that can be read.'));
}
