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
