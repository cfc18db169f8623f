import type { CellIndex } from '../../eclipse/grid/stacks.js';
import { CELL_ARRAYS, type RftRecord } from '../../eclipse/rft/records.js';
import { isNoPressure } from '../../query/rft/rows.js';

/** A value at a connection in the main grid. */
export interface CellValue {
  readonly cell: CellIndex;
  readonly value: number;
}

export function isSameCell(a: CellIndex, b: CellIndex): boolean {
  return a[0] === b[0] && a[1] === b[1] && a[2] === b[2];
}

/**
 * A property at each connection, from the last of a well's records of one day that has it. Undefined if none has.
 * A connection in a local grid is left out, since its i, j and k are not those of the main grid.
 */
export function valuesOf(records: readonly RftRecord[], property: string): CellValue[] | undefined {
  const having = records.filter(({ connections }) => connections.has(property));
  const record = having.findLast(({ hostGrids }) => hostGrids.includes('')) ?? having.at(-1);
  if (!record) return undefined;
  const [is, js, ks, values] = [...CELL_ARRAYS, property].map((name) => record.connections.get(name) ?? []);
  return record.hostGrids.flatMap((host, n) =>
    host ? [] : { cell: [is[n], js[n], ks[n]] as const, value: isNoPressure(property, values[n]) ? NaN : values[n] },
  );
}

/** The value in a cell: the mean, if it has several connections. NaN if it has none. */
export function valueIn(cell: CellIndex, connections: readonly CellValue[] = []): number {
  const own = connections.filter((one) => isSameCell(one.cell, cell) && Number.isFinite(one.value));
  return own.reduce((sum, { value }) => sum + value, 0) / own.length;
}
