import type { Position } from '../../eclipse/grid/hexahedron.js';
import type { CellIndex } from '../../eclipse/grid/stacks.js';
import { CELL_ARRAYS, type RftRecord } from '../../eclipse/rft/records.js';
import { isNoPressure } from '../../results/rft/rows.js';

/** A value at a connection in the main grid. */
export interface ConnectionValue {
  readonly cell: CellIndex;
  readonly value: number;
}

/**
 * A property at the connections in one cell, or at all. It is from the last of a well's records of one day that has it,
 * and undefined if none has. Connections in local grids are left out, since their i, j and k are not the main grid's.
 */
export function valuesOf(
  records: readonly RftRecord[],
  property: string,
  cell?: CellIndex,
): ConnectionValue[] | undefined {
  const having = records.filter(({ connections }) => connections.has(property));
  const record = having.findLast(({ hostGrids }) => hostGrids.includes('')) ?? having.at(-1);
  if (!record) return undefined;
  const [is, js, ks, values] = [...CELL_ARRAYS, property].map((name) => record.connections.get(name) ?? []);
  const found: ConnectionValue[] = [];
  for (let n = 0; n < values.length; n++) {
    if (record.hostGrids[n] || (cell && (ks[n] !== cell[2] || js[n] !== cell[1] || is[n] !== cell[0]))) continue;
    found.push({ cell: [is[n], js[n], ks[n]], value: isNoPressure(property, values[n]) ? NaN : values[n] });
  }
  return found;
}

/** The value of a cell: the mean, if it has several connections. NaN if it has none. */
export function meanValue(connections: readonly ConnectionValue[] = []): number {
  const known = connections.filter(({ value }) => Number.isFinite(value));
  return known.reduce((sum, { value }) => sum + value, 0) / known.length;
}

/** A connection's value, at the centre of its cell. */
export interface PlacedValue {
  readonly centre: Position;
  readonly value: number;
}

/** How far along the line from `from` to `to` a point projects: 0 at the first, 1 at the second. NaN if they are one. */
function project(point: Position, from: Position, to: Position): number {
  let [along, squared] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    along += (point[axis] - from[axis]) * (to[axis] - from[axis]);
    squared += (to[axis] - from[axis]) ** 2;
  }
  return along / squared;
}

/**
 * ERT's value for a cell without a connection. Of the pairs of connections, nearest first, it interpolates in the first
 * that the cell's centre projects between, and otherwise extrapolates from the nearest. NaN without two places.
 */
export function approximateValue(centre: Position, known: readonly PlacedValue[]): number {
  const distance = (one: PlacedValue) => Math.hypot(...one.centre.map((place, axis) => place - centre[axis]));
  const nearest = known.toSorted((a, b) => distance(a) - distance(b));
  let extrapolated = NaN;
  for (const [n, first] of nearest.entries()) {
    for (const second of nearest.slice(n + 1)) {
      const share = project(centre, first.centre, second.centre);
      const value = Math.fround(first.value + share * (second.value - first.value));
      if (share >= 0 && share <= 1) return value;
      if (Number.isNaN(extrapolated)) extrapolated = value;
    }
  }
  return extrapolated;
}
