import { floatColumn } from '../../table/column.js';
import type { StoredTable } from './stored.js';

interface RangeIndex {
  readonly name: string;
  readonly start: number;
  readonly step: number;
}

/** pandas stores an evenly spaced index in its metadata alone. One with a name, such as REAL, is data all the same. */
function findRangeIndex(
  pandas: string | undefined,
  numRows: number,
  taken: readonly { name: string }[],
): RangeIndex | undefined {
  try {
    const [{ kind, name, start, stop, step }] = (
      JSON.parse(pandas ?? '') as { index_columns: Record<string, unknown>[] }
    ).index_columns;
    if (kind !== 'range' || typeof name !== 'string' || typeof start !== 'number' || typeof step !== 'number')
      return undefined;
    // The metadata outlives filtering and slicing in pyarrow, and then no longer describes the rows.
    const fits = Math.ceil((Number(stop) - start) / step) === numRows;
    return fits && !taken.some((field) => field.name === name) ? { name, start, step } : undefined;
  } catch {
    return undefined;
  }
}

/** The table with its named range index, if it has one, as a last column: where pandas puts other indices. */
export function withRangeIndex(table: StoredTable): StoredTable {
  const { fields, metadata, numRows } = table;
  const range = findRangeIndex(metadata.pandas, numRows, fields);
  if (!range) return table;
  const { name, start, step } = range;
  const toValues = () => Float64Array.from({ length: numRows }, (_, row) => start + row * step);
  const index = { ranges: [], decode: () => [floatColumn(name, toValues())] };
  return {
    ...table,
    fields: [...fields, { name, type: 'float64' }],
    plan: (column) => (column < fields.length ? table.plan(column) : index),
  };
}

/** The columns that pandas has stored as numbers which are none, with their types: periods and time spans. */
export function findPandasOwnTypes(pandas: string | undefined): Map<unknown, string> {
  try {
    const { columns } = JSON.parse(pandas ?? '') as { columns: Record<string, unknown>[] };
    const typed = columns.map((column) => [column.field_name ?? column.name, String(column.numpy_type)] as const);
    return new Map(typed.filter(([, type]) => /^(?:period|timedelta)/.test(type)));
  } catch {
    return new Map();
  }
}
