import { DataError } from '../../../base/errors.js';
import { strided } from '../../../base/strided.js';
import { Catalog } from '../../../eclipse/summary/catalog.js';
import { metaOfKey } from '../../../eclipse/summary/keys.js';
import { correctTraits } from '../../../eclipse/summary/mnemonics.js';
import type { StepValues, Steps } from '../../../eclipse/summary/step-source.js';
import type { ListedFields } from '../../../io/tables/arrow/read-directory.js';
import type { Column, ColumnType, VectorMeta } from '../../../table/column.js';

/** What a catalog needs to know of a column. */
export interface Field {
  readonly name: string;
  readonly type: ColumnType;
  readonly meta?: VectorMeta | undefined;
}

const isVector = ({ name, type }: Field) =>
  name !== 'REAL' && (type === 'float32' || type === 'float64' || type === 'int32');

/** A vector's metadata, less the mistakes of a writer that took a keyword at its first and last letters. */
export function correctMeta(meta: VectorMeta): VectorMeta {
  return { ...meta, ...correctTraits(meta.keyword, meta) };
}

/**
 * The numeric columns of a table as vectors, numbered as in the table. One without metadata is known by its key.
 * `revise` is applied to the metadata of the others.
 */
export function catalogOfFields(
  fields: readonly Field[],
  revise: (meta: VectorMeta) => VectorMeta = (meta) => meta,
): Catalog {
  const described = fields.map(({ name, meta }) => ({ name, meta }));
  return new Catalog(
    fields.map((field) => (isVector(field) ? field.name : undefined)),
    (column) => {
      const { name, meta } = described[column];
      return meta ? revise(meta) : metaOfKey(name, '');
    },
  );
}

/** The vectors in an Arrow file's directory, numbered as in the file. Only those that are asked for are indexed. */
export function catalogOfDirectory(fields: ListedFields): Catalog {
  const { names } = fields;
  const keyAt = (column: number) => {
    const name = names[column];
    return isVector({ name, type: column ? 'float32' : 'date' }) ? name : undefined;
  };
  return new Catalog(
    names.map((_, column) => keyAt(column)),
    (column) => correctMeta(fields.metaAt(column)),
  );
}

/** The rows `from` up to `to` of a DATE column that have a date, in the order of time. */
export function rowsInTime(
  dates: Column | undefined,
  from: number,
  to: number,
  path: string,
): { rows: Int32Array; times: Float64Array } {
  if (dates?.type !== 'date') throw new DataError('bad-time', 'a summary table needs a DATE column of dates', { path });
  const { values } = dates;
  const rows = Int32Array.from({ length: to - from }, (_, n) => from + n);
  if (!rows.length) throw new DataError('truncated', 'it holds no steps', { path });
  if (rows.some((row) => Number.isNaN(values[row]))) throw new DataError('bad-time', 'a row has no DATE', { path });
  if (rows.some((row, n) => n > 0 && values[row] < values[row - 1]))
    rows.sort((a, b) => values[a] - values[b] || a - b);
  return { rows, times: Float64Array.from(rows, (row) => values[row]) };
}

/** Some rows of numeric columns as a block. */
export function toBlock(columns: readonly Column[], rows: Int32Array, steps: Steps): StepValues {
  const count = rows.length;
  const Values = columns.every(({ type }) => type === 'float32') ? Float32Array : Float64Array;
  const values = new Values(columns.length * count);
  columns.forEach((column, n) => {
    const source = column.values as ArrayLike<number>;
    for (let step = 0; step < count; step++) values[n * count + step] = source[rows[step]];
  });
  return { ...steps, values, stepOffsets: strided(count, 1), columnOffsets: strided(columns.length, count) };
}
