// A table as a summary: its numeric columns are the vectors, and its rows the steps.
import { DataError } from '../../../base/errors.js';
import { Catalog } from '../../../eclipse/summary/catalog.js';
import { metaOfKey } from '../../../eclipse/summary/keys.js';
import { correctTraits } from '../../../eclipse/summary/mnemonics.js';
import type { Column, VectorMeta } from '../../../table/column.js';

type Field = Pick<Column, 'name' | 'type' | 'meta'>;

const isVector = ({ name, type }: Field) =>
  name !== 'REAL' && (type === 'float32' || type === 'float64' || type === 'int32');

/** A vector's metadata, less the mistakes of a writer that took a keyword at its first and last letters. */
export function correctMeta(meta: VectorMeta): VectorMeta {
  return { ...meta, ...correctTraits(meta.keyword, meta) };
}

/**
 * The numeric columns of a table as vectors, numbered as in the table. One that has no more than a unit is known by its key.
 * `revise` is applied to the metadata of the others.
 */
export function catalogOfFields(fields: readonly Field[], revise = (meta: VectorMeta) => meta): Catalog {
  return new Catalog(
    fields.map((field) => (isVector(field) ? field.name : undefined)),
    (column) => {
      const { name, meta } = fields[column];
      return meta?.keyword ? revise(meta) : metaOfKey(name, meta?.unit ?? '');
    },
  );
}

/** The rows `from` up to `to` of a DATE column that have a date, in the order of time. */
export function rowsInTime(dates: Column | undefined, from: number, to: number, path: string) {
  if (dates?.type !== 'date') throw new DataError('bad-time', 'a summary table needs a DATE column of dates', { path });
  const { values } = dates;
  const rows = Int32Array.from({ length: to - from }, (_, n) => from + n);
  if (!rows.length) throw new DataError('truncated', 'it holds no steps', { path });
  if (rows.some((row) => Number.isNaN(values[row]))) throw new DataError('bad-time', 'a row has no DATE', { path });
  if (rows.some((row, n) => n > 0 && values[row] < values[row - 1]))
    rows.sort((a, b) => values[a] - values[b] || a - b);
  return { rows, times: Float64Array.from(rows, (row) => values[row]) };
}
