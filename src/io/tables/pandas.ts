// What pandas says of a table in its metadata. That is only a help, so metadata of another form is passed over.
import { floatColumn } from '../../table/column.js';
import type { StoredTable } from './stored.js';

function parseList(pandas: string | undefined, key: string): Record<string, unknown>[] {
  try {
    return (JSON.parse(pandas ?? '') as Record<string, unknown[]>)[key].map((item) => ({ ...(item as object) }));
  } catch {
    return [];
  }
}

/** pandas stores an evenly spaced index in its metadata alone. One with a name, such as REAL, becomes a last column. */
export function withRangeIndex(table: StoredTable): StoredTable {
  const { fields, metadata, numRows } = table;
  const { kind, name, start, stop, step } = parseList(metadata.pandas, 'index_columns').at(0) ?? {};
  if (kind !== 'range' || typeof name !== 'string' || typeof start !== 'number' || typeof step !== 'number')
    return table;
  // The metadata outlives filtering and slicing in pyarrow, and then no longer describes the rows.
  if (Math.ceil((Number(stop) - start) / step) !== numRows || fields.some((field) => field.name === name)) return table;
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
  const own = parseList(pandas, 'columns').filter((column) => /^(?:period|timedelta)/.test(String(column.numpy_type)));
  return new Map(own.map((column) => [column.field_name ?? column.name, String(column.numpy_type)]));
}
